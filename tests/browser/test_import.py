from playwright.sync_api import expect

from tests.support.forecasts import TWO_AREAS
from tests.support.sources import MATPOWER, rts, zipped


def as_file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def test_other_formats_come_in_through_the_upload_box(desk):
    page, said = desk.page, desk.page.locator("#upload-faults")
    desk.upload(as_file("download.zip", zipped(rts())))
    page.get_by_label("Date", exact=True).fill("2031-05-02")
    page.fill("#import-scenarios", "9")
    page.click("#import-go")
    expect(said).to_contain_text("cannot give 9 scenarios")
    page.fill("#import-scenarios", "2")
    page.click("#import-go")
    expect(page.locator("#case option:checked")).to_contain_text("RTS-GMLC 2031-05-02")
    expect(page.locator("#case-sizes")).to_contain_text("2 scenarios")
    expect(said).to_contain_text("holds no reserve: Battery")

    desk.upload([as_file(name, text.encode()) for name, text in TWO_AREAS.items()])
    page.select_option("#import-area", "Isle")
    page.click("#import-go")
    expect(page.locator("#case option:checked")).to_contain_text("area Isle")

    load = b"Time,ND,TSD\n2031-05-02 00:00,7,180\n2031-05-02 01:00,7,90"
    tables = {"load.csv": load, "wind.csv": b"hour,G4\n1,5\n2,9"}
    desk.upload([as_file(*file) for file in {"ring.m": MATPOWER.encode(), **tables}.items()])
    page.select_option("#import-load", "TSD")
    page.click("#import-go")
    expect(page.locator("#case-sizes")).to_contain_text("2 units, 1 farm, 4 buses, 2 hours")
    expect(said).to_contain_text("Imported from MATPOWER")
    page.click("#solve")
    desk.expect_verdict("solved in")
    expect(said).to_be_empty()
