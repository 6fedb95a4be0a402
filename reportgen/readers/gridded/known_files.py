"""The names that providers give their files, and the built-in entry that reads each."""

import re

from reportgen.readers.files.variables import Source

# A name must show the version too: another version is another product.
_PRODUCTS = {
    r"MIR_OSUDP2_\w+_700_": "smos-l2-v700",
    r"SMAP_L2B_SSS_(NRT_|.*V5\.0)": "smap-l2-jpl-v5.0",
    r"SMAP_L3_SSS_\d+_8DAYS_V5\.0": "smap-l3-jpl-v5.0-8dr",
    r"SMAP_L3_SSS_\d+_MONTHLY_V5\.0": "smap-l3-jpl-v5.0-1m",
    r"RSS_SMAP_SSS_L2C_.*_V0(\d)\.": r"smap-l2-rss-v\1",
    r"RSS_smap_SSS_L3_8day_running_.*_v0(\d)\.": r"smap-l3-rss-v\1-8dr",
    r"RSS_smap_SSS_L3_monthly_.*_v0(\d)\.": r"smap-l3-rss-v\1-1m",
    r"L3m_MO_SCI_V5\.0_SSS_1deg": "aquarius-l3-or-v5-1m",
    r"L3m_R?7D_SCI_V5\.0_SSS_1deg": "aquarius-l3-or-v5-7dr",
    r"L2_SCI_V5\.0\.cap": "aquarius-l2-jpl-v5",
    r"L2_SCI_V5\.0": "aquarius-l2-or-v5",
    r"sss\d{8}\.v5\.0cap": "aquarius-l3-jpl-v5-7dr",
    r"sss\d{6}\.v5\.0cap": "aquarius-l3-jpl-v5-1m",
    r"SSS_OI_7D_\d+_V5": "aquarius-l4-iprc-v5-1w",
    r"SEASURFACESALINITY-L4-SSS-(?:GLOBAL-)?MERGED_OI_Monthly.*-fv(\d\.\d+)": r"cci-l4-esa-merged-oi-v\1-30dr",
    r"SEASURFACESALINITY-L4-SSS-(?:GLOBAL-)?MERGED_OI_7DAY.*-fv(\d\.\d+)": r"cci-l4-esa-merged-oi-v\1-7dr",
    r"SMOS_L3_DEBIAS_LOCEAN_AD_\d+_EASE_0?(\d+)d_25km_v0?(\d+)": r"smos-l3-catds-locean-v\2-\1d",
    r"SMOS-arctic-LOCEAN-SSS-.*v1\.1AT-7days": "smos-l3-catds-locean-arctic-v1.1-7dr",
    r"OISSS_L4_multimission_global_monthly_v(\d)": r"smap-l4-esr-oi-v\1-1m",
    r"OISSS_L4_multimission_global_7d_v(\d)": r"smap-l4-esr-oi-v\1-7d",
    r"BEC_SSS___SMOS__GLO_L3_.*_9d_REP_v2\.0": "smos-l3-bec-v2-9d",
    r"BEC_SSS___SMOS__ARC_L3_.*_9d_REP_v4\.0": "smos-l3-bec-arctic-v4-9d",
    r"CATDS_CSF2Q[AD]_\w+_334_": "smos-l3-cmems-v334-l2q",
    r"dataset-sss-ssd-\w+-daily": "smos-l4-cmems-cnr-v1-1d",
}
_AUXILIARY = {
    r"CMORPH": "cmorph",
    r"3IMERG": "imerg",
    r"daily-ifremer-L3-MWF": "ascat",
    r"CCMP_": "ccmp",
    r"ISAS\w+_fld_PSAL": "isas",
    r"woa_?\d\d": "woa",
    r"CMC0\.\ddeg": "cmc",
    r"era5|data_stream-oper": "era5",
    r"avhrr-only-v2|oisst-avhrr|AVHRR_OI": "avhrr",
    r"ice_conc_[ns]h_": "osisaf",
    r"rossrad": "rossby",
}


def entries_by_name(source: Source) -> list[tuple[str, str]]:
    """List the section and id of each entry whose provider names files so, or recorded such a name in them."""
    recorded = (str(source.attrs.get(key, "")) for key in ("product_name", "FH:File_Name", "id"))
    names = "\n".join([source.name, source.path.name, *recorded])
    return [
        (section, match.expand(key))
        for section, patterns in (("products", _PRODUCTS), ("auxiliary", _AUXILIARY))
        for pattern, key in patterns.items()
        if (match := re.search(pattern, names, re.IGNORECASE))
    ]
