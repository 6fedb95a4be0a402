insitu:
  argo:
    name: Argo profilers
    format: argo
    provider: Argo Global Data Assembly Centres
    coverage: Global ocean
    doi: 10.17882/42182
    verified: real file
    references: [argo2023]
    description: >
      Argo is an international array of several thousand drifting floats. About every ten days each one rises
      from as deep as 2,000 m, measures temperature and salinity on the way, and reports by satellite. No other
      source samples the open ocean as evenly, but most floats stop measuring a few metres short of the
      surface, and few work on continental shelves or under ice.


      The international Argo Program and the national programmes that contribute to it collected these data
      and make them freely available.

  mammal:
    name: Marine mammals
    format: meop
    uncertainty: 0.05  # the accuracy that MEOP states
    provider: MEOP consortium
    coverage: Mostly polar and subpolar seas
    access: https://www.meop.net/database/meop-databases/meop-ctd-database.html
    verified: real file
    description: >
      Seals carry small tags that measure temperature and salinity as they come up from a dive. The MEOP
      consortium (Marine Mammals Exploring the Oceans Pole to Pole) gathers and adjusts their profiles, which
      reach high latitudes and ice margins where other data are scarce. A profile has few levels, and its
      salinity is less accurate than a float's.

  ices:
    name: ICES
    format: ices
    provider: International Council for the Exploration of the Sea
    coverage: Mostly the north-east Atlantic and its shelf seas
    access: https://ocean.ices.dk
    verified: documentation
    description: >
      CTD casts and bottle samples from the oceanographic database of ICES, to which its member countries send
      the stations of their surveys. Many lie near coasts, where land disturbs the satellite measurement.

  seaglider:
    name: Seaglider (SPURS 2)
    format: cf
    sampling: profile
    provider: NASA SPURS-2 campaign
    coverage: Eastern tropical Pacific
    access: https://podaac.jpl.nasa.gov/SPURS
    verified: not at all
    description: >
      Profiles from the underwater gliders of SPURS-2, the second Salinity Processes in the Upper-ocean
      Regional Study, which observed the rainy eastern tropical Pacific.
