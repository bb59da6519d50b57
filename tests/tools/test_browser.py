"""The report in Chromium. SOBBO_SCREENSHOTS may name a folder for pictures and PDFs."""

import base64
import os
import shutil
import unittest
from pathlib import Path

from harness import DATA, LATHE, CommandTest, skip_all

try:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service
except ImportError:
    skip_all("Selenium")

PUBLISHED = {
    "turning": ["Vc,f,d", "--context", "VB,P", "--minimize", "Ra"],
    "deoxyfluorination": [
        "base_name,fluoride_name",
        "--context",
        "substrate_name",
        "--maximize",
        "yield",
    ],
    "amination": ["base,ligand", "--context", "aryl_halide,additive", "--maximize", "yield"],
    "crossed-barrel": ["n,theta,r,t", "--maximize", "toughness"],
}

# Labels that leave their plot, or that lie on each other.
CLASHES = """
const clashes = [];
for (const svg of document.querySelectorAll('svg')) {
  const frame = svg.getBoundingClientRect();
  const size = parseFloat(getComputedStyle(svg).fontSize) * svg.getScreenCTM().a;
  if (size < 11) clashes.push('labels have ' + size + ' pixels');
  const labels = [...svg.querySelectorAll('text')]
    .map(text => [text.textContent, text.getBoundingClientRect()]);
  labels.forEach(([name, a], k) => {
    const beyond = [frame.left - a.left, a.right - frame.right,
                    frame.top - a.top, a.bottom - frame.bottom];
    if (Math.max(...beyond) > 1) clashes.push(name + ' is cut off');
    for (const [other, b] of labels.slice(k + 1))
      if (Math.min(b.right - a.left, a.right - b.left, b.bottom - a.top, a.bottom - b.top) > 2)
        clashes.push(name + ' lies on ' + other);
  });
}
return clashes;
"""


class Browser(CommandTest):
    @classmethod
    def setUpClass(cls):
        options = webdriver.ChromeOptions()
        for flag in [
            "--headless",
            "--no-sandbox",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
        ]:
            options.add_argument(flag)
        cls.browser = webdriver.Chrome(
            service=Service(shutil.which("chromedriver")), options=options
        )
        cls.addClassCleanup(cls.browser.quit)

    def keep(self, name, found):
        if folder := os.environ.get("SOBBO_SCREENSHOTS"):
            (Path(folder) / name).write_bytes(base64.b64decode(found["data"]))

    def look(self, name, *words):
        self.sobbo("optimize", *words, "--report", "out.html")
        tell, ask = self.browser.execute_cdp_cmd, self.browser.execute_script
        for width, medium in [(1100, "screen"), (360, "screen"), (700, "print")]:
            size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}
            tell("Emulation.setDeviceMetricsOverride", size)
            tell("Emulation.setEmulatedMedia", {"media": medium})
            self.browser.get((self.folder / "out.html").as_uri())
            height = ask("return document.documentElement.scrollHeight")
            whole = {"x": 0, "y": 0, "width": width, "height": height, "scale": 1}
            self.keep(
                f"{name}-{width}.png",
                tell("Page.captureScreenshot", {"clip": whole, "captureBeyondViewport": True}),
            )
            with self.subTest(name, width=width):
                self.assertLessEqual(ask("return document.documentElement.scrollWidth"), width)
                self.assertEqual(ask("return performance.getEntriesByType('resource').length"), 0)
                self.assertEqual(self.browser.get_log("browser"), [])
                self.assertGreater(ask("return document.querySelectorAll('svg').length"), 2)
                self.assertEqual(ask(CLASHES), [])
        self.keep(f"{name}.pdf", tell("Page.printToPDF", {}))

    def test_the_example(self):
        self.write_example()
        self.look("lathe", "runs.csv", *LATHE)

    def test_long_names_and_awkward_numbers(self):
        name = "<b>" + "Temperature_of_the_SECOND_WASH" * 4
        rows = [
            f"{10.0 ** (k % 7 - 3)},{1e6 + k % 5 / 100},{name}{k % 3},"
            f"{-1e-7 * ((k % 7 - 2) ** 2 + k % 5)}"
            for k in range(105)
        ]
        self.write("odd.csv", "\n".join([f"dose,{name},lot,y {name}", *rows]))
        self.look(
            "odd",
            "odd.csv",
            "--design",
            f"dose,{name}",
            "--context",
            "lot",
            "--maximize",
            f"y {name}",
        )
        self.assertIn(name, self.browser.title)

    @unittest.skipUnless(DATA.is_dir(), "the published tables are absent")
    def test_published_tables(self):
        for name, flags in PUBLISHED.items():
            self.look(name, DATA / f"{name}.csv", "--design", *flags)


if __name__ == "__main__":
    if not shutil.which("chromedriver"):
        skip_all("Chromium and its driver")
    unittest.main()
