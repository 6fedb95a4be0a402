"""Which files a route of address patterns finds, and what it says when it finds none."""

from datetime import date, timedelta
from pathlib import Path

import pytest

import reportgen
from reportgen.fetch.listings import read_index, read_thredds
from tests.fetch.provider import LOGIN_PAGE, dataset, reply

NAME = "/l3/{year}/sss_{year}{month}{day}.nc"


def days(first, count):
    return [date.fromisoformat(first) + timedelta(days=offset) for offset in range(count)]


def serve_days(provider, first="2019-12-10", count=60, name="/l3/%Y/sss_%Y%m%d.nc"):
    provider.files |= {day.strftime(name): dataset() for day in days(first, count)}


def names(first, count, name="sss_%Y%m%d.nc"):
    return [day.strftime(name) for day in days(first, count)]


@pytest.mark.parametrize("style", ["apache", "iis", "nginx", "bare"])
def test_a_wildcard_lists_the_folders_of_the_period(user, provider, style):
    provider.style = style
    serve_days(provider, name="/l3/%Y/NAME_%Y%j_V2.nc")
    provider.files |= {f"/l3/2020/{name}": b"x" for name in ("NAME_2020001_V2.nc.md5", "OTHER_2020001.nc")}
    user.product({"url": provider.url + "/l3/{year}/name_{year}{doy}*.nc"})
    ran = user.fetch("2019-12-31", "2020-01-02")
    assert ran.status == 0, ran.err
    assert user.files() == ["NAME_2019365_V2.nc", "NAME_2020001_V2.nc", "NAME_2020002_V2.nc"]
    assert ran.out.split() == [f"data/mine/{name}" for name in user.files()]
    assert "mine: 3 files, 3 kB, to fetch into data/mine" in ran.err
    assert len(provider.downloads()) == 3
    assert "3 files up to date" in user.fetch("2019-12-31", "2020-01-02").err
    assert provider.downloads() == []


@pytest.mark.parametrize("answers_head", [True, False])
def test_a_full_name_needs_no_listing(user, provider, answers_head):
    provider.style, provider.answers_head = None, answers_head
    serve_days(provider)
    del provider.files["/l3/2020/sss_20200102.nc"]
    user.product({"url": provider.url + NAME})
    ran = user.fetch()
    assert (ran.status, user.files()) == (0, ["sss_20200101.nc", "sss_20200103.nc"])
    assert "the provider has no file for 2020-01-02" in ran.err
    assert not [each for each in provider.asked if each.path.endswith("/")]


@pytest.mark.parametrize(
    ("listing", "keys", "first", "count"),
    [
        (True, {"period": "8 days"}, "2020-01-06", 10),
        (False, {"period": "7 days"}, "2020-01-07", 9),
        (True, {"period": "8 days", "stamp": "start"}, "2020-01-02", 10),
        (False, {"period": "8 days", "stamp": "end"}, "2020-01-10", 10),
    ],
)
def test_the_maps_whose_period_overlaps_are_fetched(user, provider, listing, keys, first, count):
    serve_days(provider)
    user.product({"url": provider.url + NAME, "listing": listing}, **keys)
    assert user.fetch("2020-01-10", "2020-01-11").status == 0
    assert user.files() == names(first, count)


def test_months_are_told_by_the_pattern_or_by_the_name(user, provider):
    aquarius = ["Q20113352011365.L3m_MO", "Q20120012012031.L3m_MO", "Q20120322012060.L3m_MO"]
    provider.files = {f"/{name[1:5]}/{name}": dataset() for name in aquarius}
    for pattern in ("/{year}/Q{year}{doy}*", "/{year}/Q*"):
        user.product({"url": provider.url + pattern}, period="1 month")
        assert user.fetch("2012-01-20", "2012-01-31", "--dry-run").out.split() == [f"data/mine/{aquarius[1]}"]
    assert not Path("data").exists()
    assert provider.downloads() == []


def test_an_orbit_that_starts_the_day_before_is_fetched(user, provider):
    starts = ["20191231T200000", "20191231T233000", "20200101T120000", "20200102T001000"]
    provider.files = {f"/{s[:4]}/{s[4:6]}/{s[6:8]}/L2_{s}.h5": dataset() for s in starts}
    user.product({"url": provider.url + "/{year}/{month}/{day}/L2_*.h5"}, kind="swath", period=None)
    assert user.fetch("2020-01-01", "2020-01-01").status == 0
    assert user.files() == [f"L2_{start}.h5" for start in starts[1:3]]


def test_wind_gets_its_history_and_a_climatology_its_months(user, provider):
    serve_days(provider)
    provider.files |= {f"/woa_s{month:02d}.nc": dataset() for month in range(17)}
    routes = {"ccmp": NAME, "woa": "/woa_s{month}.nc"}
    user.catalog(auxiliary={key: {"download": {"url": provider.url + url}} for key, url in routes.items()})
    assert user.run("fetch", "ccmp", "woa", "--from", "2020-01-15", "--to", "2020-01-16").status == 0
    assert user.files("ccmp") == names("2020-01-05", 12)
    assert user.files("woa") == ["woa_s01.nc"]
    assert user.run("fetch", "woa").status == 0
    assert len(user.files("woa")) == 12
    assert sorted(path.name for path in Path("data").iterdir()) == ["ccmp", "woa"]


def test_names_that_repeat_keep_a_folder(user, provider):
    provider.files = {f"/geo/{sea}/2020/20200101_prof.nc": dataset() for sea in ("atlantic", "indian")}
    basins = [
        f"{provider.url}/geo/{sea}/{{year}}/{{year}}{{month}}{{day}}_prof.nc"
        for sea in ("atlantic", "indian")
    ]
    greylist = {"url": f"{provider.url}/ar_greylist.txt", "optional": True}
    user.catalog(insitu={"argo": {"download": [{"url": basins, "listing": True}, greylist]}})
    ran = user.fetch(name="argo")
    assert (ran.status, user.files("argo")) == (0, ["atlantic/20200101_prof.nc", "indian/20200101_prof.nc"])
    assert "optional, and not fetched" in ran.err

    serve_days(provider, name="/daily/%Y/%j/sss.nc")
    user.product({"url": provider.url + "/daily/{year}/{doy}/sss.nc"})
    assert user.fetch(last="2020-01-02").status == 0
    assert user.files() == ["2020-001/sss.nc", "2020-002/sss.nc"]


def test_a_listed_name_cannot_lead_outside_the_folder(user, provider, start_provider, tmp_path):
    other = start_provider()
    links = ["good.nc", "../up.nc", "..%2F..%2Fout.nc", "%2Ftmp%2Froot.nc", "..%5Cback.nc", ".hidden.nc"]
    links += ["/elsewhere/far.nc", f"{other.url}/l3/foreign.nc", "a%00b.nc"]
    page = "".join(f'<a href="{link}">x</a> 2020-01-01 00:00 1K\n' for link in links)
    provider.handlers["/l3/"] = lambda *_: reply(200, f"<html>{page}</html>".encode())
    provider.files = {"/l3/good.nc": dataset()}
    user.product({"url": f"{provider.url}/l3/*.nc"})
    ran = user.fetch()
    assert ran.status == 1
    assert ran.err.count("leads to another folder") == 5
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.nc")] == ["data/mine/good.nc"]
    assert (len(provider.asked), other.asked) == (2, [])


@pytest.mark.parametrize("listing", [True, False])
@pytest.mark.parametrize(
    ("pattern", "month", "status", "words"),
    [
        (NAME, "2020-06", 0, "nothing in this period"),
        (NAME, "2022-06", 0, "nothing in this period"),
        (NAME.replace("l3", "l4"), "2020-01", 1, "nothing at this address (404)"),
        (NAME.replace("sss_", "salt_"), "2020-01", 1, "nothing at this address fits salt_"),
        (NAME.replace("/{year}/", "/Y{year}/"), "2020-01", 1, "nothing at this address fits Y{year}"),
        (NAME.replace("/{year}/", "/{year}/daily/"), "2020-01", 1, "nothing at this address fits daily"),
    ],
)
def test_an_empty_period_is_told_from_a_wrong_address(user, provider, listing, pattern, month, status, words):
    serve_days(provider)
    user.product({"url": provider.url + pattern, "listing": listing})
    ran = user.fetch(f"{month}-01", f"{month}-02")
    assert (ran.status, words in ran.err) == (status, True), ran.err
    assert (provider.url in ran.err, "`download`" in ran.err) == (bool(status),) * 2
    assert not Path("data").exists()


def test_names_that_change_within_the_record_are_a_failure(user, provider):
    serve_days(provider, "2019-12-30", 2, "/%Y/sss_%Y%j_v1.nc")
    serve_days(provider, "2020-01-01", 2, "/%Y/sss_%Y%j_v2.nc")
    user.product({"url": provider.url + "/{year}/sss_{year}{doy}_v1*"})
    ran = user.fetch("2019-12-31", "2020-01-02")
    assert (ran.status, user.files(), "'sss_2020001_v2.nc'" in ran.err) == (1, ["sss_2019365_v1.nc"], True)


def test_a_login_page_or_a_cut_page_is_no_listing(user, provider):
    serve_days(provider, "2020-01-01", 3, "/l3/sss_%Y%m%d.nc")
    user.product({"url": provider.url + "/l3/sss_{year}{month}{day}*.nc"})
    provider.script["/l3/"] = [reply(200, LOGIN_PAGE)]
    ran = user.fetch()
    assert (ran.status, "login page" in ran.err) == (1, True)
    provider.script["/l3/"] = [reply(200, b'<html><a href="sss_20200101.nc">x</a>', length=False)]
    assert (user.fetch().status, len(user.files())) == (0, 3)


def test_wrong_calls_ask_no_server(user, provider):
    user.product({"url": provider.url + NAME})
    for words, message in (
        (["mine"], "--from"),
        (["mien"], "Did you mean 'mine'"),
        (["AO"], "pimep-masks/AO"),
        (["pimep-matchups/argo"], "PRODUCT/INSITU"),
        (["mine", "--from", "2021", "--to", "2020"], "before it starts"),
    ):
        ran = user.run("fetch", *words)
        assert (ran.status, message in ran.err) == (2, True), ran.err
    assert provider.asked == []


def test_instructions_are_a_failure_and_the_rest_is_fetched(user, provider):
    serve_days(provider)
    by_hand = {"instructions": "Run `getter --into {folder}`."}
    user.catalog(
        auxiliary={"era5": {"download": by_hand}, "avhrr": {"download": {"url": provider.url + NAME}}}
    )
    with pytest.warns(UserWarning, match="getter --into .*data/era5`"):
        table = reportgen.Study("catalog.yaml").fetch(["era5", "avhrr"], start="2020-01-01", end="2020-01-02")
    assert table["status"].tolist() == ["failed", "fetched", "fetched"]
    assert [path.stat().st_size for path in table["path"][1:]] == table["bytes"][1:].tolist()


def test_recorded_listings(recorded):
    page = (recorded / "argo_listing_float.html").read_text(encoding="utf-8")
    listed = read_index(page, "http://127.0.0.1/dac/coriolis/3902131/")
    assert [each.name.removeprefix("3902131_") for each in listed] == [
        *("Rtraj.nc", "Sprof.nc", "meta.nc", "prof.nc", "tech.nc", "profiles")
    ]
    assert (listed[2].size, listed[2].modified, listed[5].is_folder) == (126 * 1024, "2025-11-20 11:35", True)

    page = (recorded / "argo_listing_profiles.html").read_text(encoding="utf-8")
    listed = read_index(page, "http://127.0.0.1/dac/aoml/13857/profiles/")
    assert len(listed) == page.count('.nc">') > 100
    assert all(each.size and each.modified for each in listed)

    last = read_thredds(
        (recorded / "thredds_catalog.xml").read_bytes(), "http://127.0.0.1/thredds/fileServer/x/"
    )[-1]
    assert last.url.endswith("/thredds/fileServer/noaaport/text/tropical/atlantic/hdob/" + last.name)
    assert (last.name, last.size) == ("High_density_obs_20170905.txt", round(320.1 * 1024))
