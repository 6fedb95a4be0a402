# The keys that release 1.1 added, over simulated data. The match-up file is in format 1.
release:
  regions: [GO]
  periods:
    january: {from: 2020-01, to: 2020-01}
  pdf: false
sampling_mismatch: [model_std]
products:
  my-l3:
    name: Simulated maps
    simulated: true
    kind: composite
    resolution_km: 50
    period: 1 month
    stamp: auto
    salinity_scale: practical
    variables: {sss: sss, uncertainty: sss_error, mask: [], flags: []}
    fields:
      land: {variable: land_fraction, label: Land fraction}
      model_std: {label: Std of a simulated model in the footprint}
      ascending: {attribute: orbit, codes: {A: 1, D: 0}}
    download: {url: "https://data.example/maps/{year}/map_{year}{month}*.nc"}
insitu:
  station:
    name: Simulated station
    simulated: true
    format: csv
    sampling: profile
    position: {lat: 0.5, lon: -30}
    variables: {cast: drop}
    salinity_scale: practical
    uncertainty: 0.02
bins:
  land: {width: 0.1, label: Land fraction}
conditions:
  up: {keep: ascending == 1, description: ascending passes}
matchups:
  - {product: my-l3, insitu: station, files: casts.nc}
