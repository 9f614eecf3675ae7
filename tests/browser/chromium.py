"""Drives a headless Chromium through chromedriver, with every host but loopback unreachable."""

import base64
import json
import subprocess
import urllib.error
import urllib.request

from harness import PATIENCE_S, free_port, wait_for

OPTIONS = ["--headless=new", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run",
           "--no-sandbox",  # which root and most containers cannot have; the page is our own
           "--disable-background-networking", "--disable-component-update", "--disable-sync",
           "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Chromium:
    def __init__(self, width=1500, height=900):
        self._size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def __enter__(self):
        port = free_port()
        self._url = f"http://127.0.0.1:{port}"
        self._driver = subprocess.Popen(["chromedriver", f"--port={port}", "--silent"])
        try:
            wait_for(self._is_listening, "chromedriver")
            session = self._call("/session", {"capabilities": {"alwaysMatch": {
                "goog:chromeOptions": {"args": OPTIONS}, "goog:loggingPrefs": {"browser": "ALL"}}}})
        except BaseException:
            self._stop_driver()
            raise
        self._url += f"/session/{session['sessionId']}"
        return self

    def __exit__(self, *exception):
        try:
            self._call("", method="DELETE")
        finally:
            self._stop_driver()

    def _stop_driver(self):
        self._driver.terminate()
        self._driver.wait()

    def _is_listening(self):
        try:
            return self._call("/status")["ready"]
        except OSError:
            return False

    def _call(self, path, body=None, method=None):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self._url + path, data, method=method)
        try:
            with self._opener.open(request, timeout=4 * PATIENCE_S) as answer:
                return json.load(answer)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{path}: {json.load(error)['value']['message']}") from None

    def open(self, url):
        """Forgets the errors of the page before."""
        self._call("/url", {"url": "about:blank"})
        self.errors()
        self._call("/goog/cdp/execute",
                   {"cmd": "Emulation.setDeviceMetricsOverride", "params": self._size})
        self._call("/url", {"url": url})

    def run(self, script, *arguments):
        """Runs the body of a function, and waits if it returns a promise."""
        return self._call("/execute/sync", {"script": script, "args": arguments})

    def text(self, selector):
        """What the user can read there."""
        return self.run("const node = document.querySelector(arguments[0]);"
                        "return node && node.checkVisibility() ? node.innerText : ''", selector)

    def _element(self, selector):
        found = self._call("/element", {"using": "css selector", "value": selector})
        return f"/element/{next(iter(found.values()))}"

    def click(self, selector):
        """In its middle."""
        self._call(self._element(selector) + "/click", {})

    def type(self, selector, text):
        self._call(self._element(selector) + "/value", {"text": text})

    def errors(self):
        return [entry["message"] for entry in self._call("/se/log", {"type": "browser"})
                if entry["level"] == "SEVERE"]

    def screenshot(self):
        return base64.b64decode(self._call("/screenshot"))
