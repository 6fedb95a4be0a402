# Thermosalinographs (TSG) measure the water that a ship pumps from a few metres down while under way.
insitu:
  tsg-legos-dm:
    name: TSG (LEGOS-DM)
    format: gosud
    provider: French Sea Surface Salinity Observation Service (LEGOS)
    coverage: Shipping routes, mostly in the tropical Pacific and the North Atlantic
    doi: 10.6096/SSS-LEGOS
    verified: real file
    references: [alory2015]
    description: >
      Merchant and other volunteer ships carry thermosalinographs for the French Sea Surface Salinity
      Observation Service. In this delayed-mode dataset the records have been inspected and flagged, and their
      drift has been corrected against water samples taken on board and nearby Argo floats.

  tsg-legos-pacific:
    name: TSG (LEGOS-PACIFIC)
    format: gosud
    provider: French Sea Surface Salinity Observation Service (LEGOS)
    coverage: Pacific Ocean
    verified: not at all
    references: [alory2015]
    description: Thermosalinograph records from the Pacific, gathered by the French Sea Surface Salinity Observation Service.

  tsg-legos-survostral:
    name: TSG (LEGOS-Survostral)
    format: gosud
    provider: SURVOSTRAL programme (LEGOS)
    coverage: Southern Ocean south of Tasmania
    verified: not at all
    description: >
      Thermosalinograph records of the SURVOSTRAL programme, from the supply ship that crosses the Southern
      Ocean between Tasmania and Adélie Land in the austral summer.

  tsg-legos-survostral-adelie:
    name: TSG (LEGOS-Survostral Adélie)
    format: gosud
    provider: SURVOSTRAL programme (LEGOS)
    coverage: Off Adélie Land, Antarctica
    verified: not at all
    description: Thermosalinograph records of the SURVOSTRAL programme from the cold waters off Adélie Land.

  tsg-gosud-research-vessel:
    name: TSG (GOSUD-Research vessels)
    format: gosud
    provider: GOSUD
    coverage: Cruises of French research vessels
    doi: 10.17882/39475
    verified: documentation
    references: [kolodziejczyk2023tsg]
    description: >
      French research vessels contribute these thermosalinograph records to the Global Ocean Surface Underway
      Data programme (GOSUD). Their instruments are calibrated regularly and adjusted to daily water samples,
      which makes the salinity good to a few hundredths. The delayed-mode dataset is released once a year.

  tsg-gosud-sailing-ship:
    name: TSG (GOSUD-Sailing ships)
    format: gosud
    provider: GOSUD
    access: http://www.gosud.org
    verified: documentation
    description: >
      Thermosalinograph records from sailing ships, contributed to the Global Ocean Surface Underway Data
      programme (GOSUD). Their routes cross waters that merchant ships seldom visit.

  tsg-samos:
    name: TSG (SAMOS)
    format: samos
    provider: SAMOS initiative, Center for Ocean-Atmospheric Prediction Studies
    coverage: Cruises of research vessels, mostly of the United States
    access: http://samos.coaps.fsu.edu/html/
    doi: 10.7289/v5qj7f8r
    verified: real file
    references: [smith2009]
    description: >
      The Shipboard Automated Meteorological and Oceanographic System (SAMOS) collects one-minute averages from
      research vessels and flags them, first automatically and, for its research-quality files, by inspection.
    exclude:
      - {platform: WTER, start: 2011-03-21, end: 2011-03-21, reason: "Nancy Foster, as in Pi-MEP"}
      - {platform: KAQP, start: 2010-01-01, end: 2010-12-31, reason: "Atlantis, as in Pi-MEP"}

  tsg-csic-utm:
    name: TSG (CSIC-UTM)
    format: cf
    sampling: track
    provider: Marine Technology Unit of the Spanish National Research Council
    verified: not at all
    description: Thermosalinograph records from Spanish research vessels.

  tsg-polarstern:
    name: TSG (Polarstern)
    format: pangaea
    sampling: track
    max_depth_m: 12  # the keel intake is at 11 m
    provider: Alfred Wegener Institute, through PANGAEA
    coverage: Arctic, Atlantic and Southern Oceans
    access: &pangaea https://www.pangaea.de/
    verified: real file
    description: >
      Thermosalinograph records from the German icebreaker Polarstern, which works in both polar oceans and
      crosses the Atlantic between them. Its intake is about 11 m down, deeper than most ships'.

  tsg-german-research-vessel:
    name: TSG (German-Research vessels)
    format: pangaea
    sampling: track
    provider: German research fleet, through PANGAEA
    access: *pangaea
    verified: documentation
    description: Thermosalinograph records from German research vessels, published cruise by cruise in PANGAEA.

  tsg-ncei-0170743:
    name: TSG (NCEI-0170743)
    format: cf
    sampling: track
    provider: NOAA National Centers for Environmental Information
    verified: not at all
    description: The thermosalinograph records that NOAA's archive holds under accession number 0170743.

  tsg-amundsen:
    name: TSG (Amundsen)
    format: cf
    sampling: track
    coverage: Canadian Arctic and its approaches
    verified: not at all
    description: Thermosalinograph records from the Canadian research icebreaker Amundsen.

  tsg-lauge-koch:
    name: TSG (Lauge-Koch)
    format: cf
    sampling: track
    coverage: Waters around Greenland
    verified: not at all
    description: Thermosalinograph records from the Danish patrol vessel Lauge Koch.

  snake:
    name: Salinity Snake (SPURS 2)
    format: cf
    sampling: track
    provider: NASA SPURS-2 campaign
    coverage: Eastern tropical Pacific
    access: https://podaac.jpl.nasa.gov/SPURS
    verified: not at all
    description: >
      The salinity snake is a floating hose, towed beside a ship, that draws water from the top few centimetres
      of the sea: nearly the layer that a satellite senses. These records come from the SPURS-2 campaign.
