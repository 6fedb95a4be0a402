products:
  cci-l4-esa-merged-oi-v5.5-30dr:
    name: CCI SSS L4 Merged-OI v5.5 - 30-day running (ESA)
    kind: composite
    resolution_km: 50
    period: 30 days
    provider: ESA Climate Change Initiative
    version: "5.5"
    coverage: Global
    access: &project https://climate.esa.int/en/projects/sea-surface-salinity/
    verified: documentation
    sensors: [smos, aquarius, smap]
    ingests: argo
    description: |
      The sea surface salinity project of ESA's Climate Change Initiative merges the three L-band missions, SMOS,
      Aquarius and SMAP, into one record that starts in 2010. An optimal interpolation in time estimates the
      salinity at each node together with the offsets between sensors and viewing geometries. Neighbouring nodes
      are not smoothed together, so the maps keep a resolution of about 50 km on a grid twice as fine.

      The 30-day maps are centred on the 1st and the 15th of each month, and the 7-day maps on every day. Each
      comes with a random error and with flags for doubtful values, land and ice.

      The long-term level at each node is tied to an in situ analysis that rests mostly on Argo. The mean
      difference from Argo is therefore not an independent test, although the variations in time come from the
      satellites alone.
    variables: {sss: sss, uncertainty: sss_random_error}
    keep: sss_qc == 0 and lsc_qc == 0
    keep_description: >-
      A node is kept if both its overall quality flag and its land contamination flag are 0 (good). The ice flag
      is not applied.

  cci-l4-esa-merged-oi-v5.5-7dr:
    extends: cci-l4-esa-merged-oi-v5.5-30dr
    name: CCI SSS L4 Merged-OI v5.5 - 7-day running (ESA)
    period: 7 days

  cci-l4-esa-merged-oi-v4.41-30dr:
    extends: cci-l4-esa-merged-oi-v5.5-30dr
    name: CCI SSS L4 Merged-OI v4.41 - 30-day running (ESA)
    version: "4.41"
    record: 2010 to 2022
    access: http://data.ceda.ac.uk/neodc/esacci/sea_surface_salinity/data/v04.41/
    verified: documentation
  cci-l4-esa-merged-oi-v4.41-7dr:
    extends: cci-l4-esa-merged-oi-v4.41-30dr
    name: CCI SSS L4 Merged-OI v4.41 - 7-day running (ESA)
    period: 7 days

  cci-l4-esa-merged-oi-v4.4-30dr:
    extends: cci-l4-esa-merged-oi-v5.5-30dr
    name: CCI SSS L4 Merged-OI v4.4 - 30-day running (ESA)
    version: "4.4"
    record: January 2010 to October 2022
    access: *project
    verified: documentation
  cci-l4-esa-merged-oi-v4.4-7dr:
    extends: cci-l4-esa-merged-oi-v4.4-30dr
    name: CCI SSS L4 Merged-OI v4.4 - 7-day running (ESA)
    period: 7 days

  cci-l4-esa-merged-oi-v4.3-30dr:
    extends: cci-l4-esa-merged-oi-v5.5-30dr
    name: CCI SSS L4 Merged-OI v4.3 - 30-day running (ESA)
    version: "4.3"
    access: *project
  cci-l4-esa-merged-oi-v4.3-7dr:
    extends: cci-l4-esa-merged-oi-v4.3-30dr
    name: CCI SSS L4 Merged-OI v4.3 - 7-day running (ESA)
    period: 7 days
  cci-l4-esa-polar-nh-merged-oi-v4.3-30dr:
    extends: cci-l4-esa-merged-oi-v4.3-30dr
    name: CCI SSS L4 Polar NH Merged-OI v4.3 - 30-day running (ESA)
    coverage: Northern high latitudes, on a polar EASE-Grid 2.0
  cci-l4-esa-polar-nh-merged-oi-v4.3-7dr:
    extends: cci-l4-esa-polar-nh-merged-oi-v4.3-30dr
    name: CCI SSS L4 Polar NH Merged-OI v4.3 - 7-day running (ESA)
    period: 7 days

  cci-l4-esa-merged-oi-v3.2-7dr:
    extends: cci-l4-esa-merged-oi-v5.5-7dr
    name: CCI SSS L4 Merged-OI v3.2 - 7-day running (ESA)
    version: "3.2"
    access: *project
    verified: documentation
