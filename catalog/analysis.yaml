# How pairs are sorted. A missing value fails a test.
sources:
  wind: [wind_ascat, wind_ccmp]
  rain: [rain_cmorph, rain_imerg]

# The third term of the combined uncertainty. Only imported pairs can bring this column.
sampling_mismatch: [sss_mismatch]

conditions:
  C1:
    keep: rain == 0 and 3 <= wind <= 12 and sst > 5 and coast > 800
    description: no rain, wind from 3 to 12 m/s, in situ SST above 5 °C, and more than 800 km from a coast
    mapped: true
  C2: {keep: rain == 0 and 3 <= wind <= 12, description: no rain and wind from 3 to 12 m/s, mapped: true}
  C3: {keep: rain > 1 and wind < 4, description: rain above 1 mm/h and wind below 4 m/s, mapped: true}
  C4: {keep: mld < 20, description: mixed layer shallower than 20 m, mapped: true, profiles_only: true}
  C5: {keep: woa_std < 0.2, description: climatological Std of SSS (WOA) below 0.2, mapped: true}
  C6: {keep: woa_std > 0.2, description: climatological Std of SSS (WOA) above 0.2, mapped: true}
  C7a: {keep: coast < 150, description: less than 150 km from a coast}
  C7b: {keep: 150 <= coast <= 800, description: from 150 to 800 km from a coast}
  C7c: {keep: coast > 800, description: more than 800 km from a coast}
  C8a: {keep: sst < 5, description: in situ SST below 5 °C}
  C8b: {keep: 5 <= sst <= 15, description: in situ SST from 5 to 15 °C}
  C8c: {keep: sst > 15, description: in situ SST above 15 °C}
  C9a: {keep: sss < 33, description: in situ SSS below 33}
  C9b: {keep: 33 <= sss <= 37, description: in situ SSS from 33 to 37}
  C9c: {keep: sss > 37, description: in situ SSS above 37}

bins:
  sss: {width: 0.2, label: In situ SSS, units: pss}
  isas_sss: {width: 0.2, label: ISAS SSS, units: pss}
  wind_ascat: {width: 1, label: ASCAT wind speed, units: m/s}
  wind_ccmp: {width: 1, label: CCMP wind speed, units: m/s}
  rain_cmorph: {width: 1, label: CMORPH rain rate, units: mm/h}
  rain_imerg: {width: 1, label: IMERG rain rate, units: mm/h}
  sst: {width: 1, label: In situ SST, units: °C}
  sst_cmc: {width: 1, label: CMC SST, units: °C}
  sst_era5: {width: 1, label: ERA5 SST, units: °C}
  sst_avhrr: {width: 1, label: AVHRR SST, units: °C}
  coast: {width: 50, label: Distance to coast, units: km}
  ice_edge: {width: 50, label: Distance to the ice edge, units: km}
  ice_fraction: {width: 10, label: Sea ice fraction, units: "%"}
  depth: {width: 1, label: Measurement depth, units: m}

# Of |latitude|, from low up to but not including high.
bands:
  0-80: {low: 0, high: 80}
  0-20: {low: 0, high: 20}
  20-40: {low: 20, high: 40}
  40-60: {low: 40, high: 60}
