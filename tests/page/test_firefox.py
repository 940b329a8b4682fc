"""The main path in Firefox, which Playwright cannot drive unless it is its own build."""

import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from tests.page.driving import DIST, VERIFIED
from tooling import browsers


@pytest.fixture
def firefox(playwright, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    path = browsers.firefox() or playwright.firefox.executable_path
    driver = Marionette(
        bin=path, app="fxdesktop", port=port, headless=True, gecko_log=str(tmp_path / "log")
    )
    driver.start_session()
    yield driver
    driver.quit(in_app=False, clean=True)
    driver.cleanup()


@pytest.mark.filterwarnings("ignore")
def test_solving_hosted_and_from_one_file(firefox, host):
    for address in (host.url, (DIST / "picc.html").as_uri()):
        firefox.navigate(address)
        box = firefox.find_element(By.ID, "market")
        box.clear()
        box.send_keys("Students\nAna: N\nBen: N\nSchools\nN (1): Ben")
        status = firefox.find_element(By.ID, "status")
        assert VERIFIED not in status.text
        firefox.find_element(By.ID, "run").click()
        Wait(firefox, timeout=120).until(lambda _, status=status: VERIFIED in status.text)
        rows = firefox.find_elements(By.CSS_SELECTOR, "#view table:first-of-type tbody tr")
        assert [row.text.split()[:2] for row in rows[:2]] == [["Ana", "no"], ["Ben", "N"]]
