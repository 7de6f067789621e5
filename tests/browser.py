"""Opens a page in headless Chromium, which can reach no other host, and runs a script in it."""

import json
import os
import shutil
import subprocess

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
FLAGS = [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--enable-logging=stderr",
    "--window-size=1500,1000",
]
needed = pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="needs Chromium")
_PROBE = """<script>
const tell = (seen) => console.log("SEEN" + JSON.stringify({ errors: [], ...seen }) + "SEEN");
onerror = (message) => tell({ errors: [message] });
onunhandledrejection = ({ reason }) => tell({ errors: [reason.stack] });
const until = async (done) => { while (!done()) await new Promise((go) => setTimeout(go, 5)); };
const frame = () => new Promise(requestAnimationFrame);
onload = async () => {
  await until(() => byId("plan").textContent);
  tell(await (async () => { SCRIPT })());
};</script>"""


def seen_by(script, path):
    """What the body of an async function returns, once the page shows its first plan. An error in the page fails."""
    probed = path.with_name("probed.html")
    page = path.read_text("utf-8").replace("</head>", _PROBE.replace("SCRIPT", script) + "</head>", 1)
    probed.write_text(page, "utf-8")
    line = [BROWSER, *FLAGS, f"--user-data-dir={path.parent / 'profile'}", probed.as_uri()]
    with subprocess.Popen(["timeout", "60", *line], stderr=subprocess.PIPE, encoding="utf-8") as browser:
        try:
            seen = next(json.loads(text.split("SEEN")[1]) for text in browser.stderr if "SEEN" in text)
        finally:
            browser.terminate()
    assert not (errors := seen.pop("errors")), errors
    return seen
