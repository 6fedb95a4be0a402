products:
  smos-l4-cmems-cnr-v1-1d:
    name: SMOS SSS L4 v1 - Daily (CNR, Copernicus Marine)
    kind: composite
    resolution_km: 14
    period: 1 day
    provider: Consiglio Nazionale delle Ricerche (CNR), through the Copernicus Marine Service
    version: "1"
    coverage: Global, on a 0.125° grid
    access: https://data.marine.copernicus.eu/product/MULTIOBS_GLO_PHY_S_SURFACE_MYNRT_015_013/description
    verified: not at all
    sensors: [smos, smap]
    # The analysis draws on the Copernicus in situ archive, which gathers all of these.
    ingests: [argo, mooring, mammal, drifter, ices, "tsg-*"]
    description: >-
      A gap-free analysis that interpolates satellite and in situ salinity together, and lets satellite sea surface
      temperature guide the shape of small structures. Most public in situ data go into it, so a comparison with
      them shows how closely it fits them rather than how accurate it is.
    variables: {sss: sos, uncertainty: sos_error}
  smos-l4-cmems-cnr-v1-1m:
    extends: smos-l4-cmems-cnr-v1-1d
    name: SMOS SSS L4 v1 - Monthly (CNR, Copernicus Marine)
    period: 1 month
  smos-l4-cmems-cnr-v1-1w:
    extends: smos-l4-cmems-cnr-v1-1d
    name: SMOS SSS L4 v1 - Weekly (CNR, Copernicus Marine)
    resolution_km: 27
    period: 7 days
    coverage: Global, on a 0.25° grid

  smos-l4-cmems-catds-lops-oi-v346-1w:
    name: SMOS SSS L4 OI v346 - Weekly (CATDS LOPS, Copernicus Marine)
    kind: composite
    resolution_km: 27
    period: 7 days
    provider: LOPS and CATDS, through the Copernicus Marine Service
    version: "346"
    coverage: Global
    access: https://data.marine.copernicus.eu/product/MULTIOBS_GLO_PHY_SSS_L4_MY_015_015/description
    verified: not at all
    sensors: [smos, smap]
    ingests: [argo, mooring, mammal]
    references: kolodziejczyk2021
    description: >-
      An optimal interpolation of SMOS and SMAP salinity. Its large scales, and their changes in time, are
      corrected towards the ISAS analysis of in situ data, so comparisons with ISAS and with the data behind it are
      not independent.
    variables: {sss: sss}
  smos-l4-cmems-catds-lops-oi-v342-1w:
    extends: smos-l4-cmems-catds-lops-oi-v346-1w
    name: SMOS SSS L4 OI v342 - Weekly (CATDS LOPS, Copernicus Marine)
    version: "342"
  smos-smap-l4-lops-oi-v1-7d:
    extends: smos-l4-cmems-catds-lops-oi-v346-1w
    name: SMOS-SMAP SSS L4 OI v1 - 7-day (LOPS)
    provider: LOPS
    version: "1"
    variables: {sss: null}
