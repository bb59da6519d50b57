"""The Python module of the build folder or, with --installed, of this interpreter."""

import csv
import datetime
import importlib.util
import os
import pickle
import signal
import sys
import threading
import unittest
import warnings

from harness import ADHESIVE, BIN, LATHE, ROOT, CommandTest, skip_all

if "--installed" not in sys.argv:
    sys.path.insert(0, str(BIN.parent / "python"))
if not all(map(importlib.util.find_spec, ["sobbo", "pandas"])):
    skip_all("the Python module or pandas")

import numpy as np
import pandas as pd
import sobbo

ROLES = {
    "design": ["speed", "feed", "tool"],
    "context": ["wear", "humidity"],
    "minimize": "roughness",
}
QUICK = {"method": "etd", "steps": 200, "width": 8}
FLAGS = [*LATHE, "--method", "etd", "--steps", "200", "--width", "8"]


class Module(CommandTest):
    def setUp(self):
        super().setUp()
        self.write_example()
        self.path = self.folder / "runs.csv"
        self.path.write_text("\n".join(self.path.read_text().splitlines()[:81]))
        self.frame = pd.read_csv(self.path, float_precision="round_trip")
        warnings.simplefilter("ignore", sobbo.SobboWarning)

    def answer(self, data, **options):
        return sobbo.optimize(data, **{**ROLES, **QUICK, **options})

    def test_suggestions_are_the_commands(self):
        tools = {"tool": ["steel", "carbide", "ceramic", "a,b"], "hardness": [1.0, 2.0, 3.0, 2.5]}
        pd.DataFrame(tools).to_csv(self.folder / "tools.csv", index=False)
        self.frame[:3].drop(columns="roughness").to_csv(self.folder / "busy.csv", index=False)
        found = sobbo.suggest(
            self.frame,
            **ROLES,
            **QUICK,
            count=3,
            descriptors={"tool": tools},
            pending=self.folder / "busy.csv",
            levels={"tool": ["a,b"]},
            out=self.folder / "next.csv",
        )
        flags = ["--descriptors", "tool=tools.csv", "--pending", "busy.csv", "--count", "3"]
        flags += ["--out", "again.csv"]
        printed = self.json("suggest", "runs.csv", *FLAGS, *flags, "--levels", 'tool="a,b"')
        self.assertEqual(dict(found), printed)
        self.assertEqual(list(pd.read_csv(self.folder / "next.csv")["tool"]), 3 * ["a,b"])
        self.assertEqual(found.runs[0].purpose, "new_level")
        self.assertEqual(len(found.model.suggest(count=2, choose=[]).runs), 2)
        plan = sobbo.suggest(design="a", maximize="y", bound={"a": (0, 1)}, count=2)
        self.assertEqual((plan.model, plan.runs[0].expected), (None, None))

    def test_a_scale_and_a_range_are_the_commands(self):
        flags = ["--scale", "speed=log", "--range", "roughness=1.25.."]
        answer = self.answer(self.path, scale={"speed": "log"}, range={"roughness": (1.25, None)})
        self.assertEqual(dict(answer), self.json("optimize", "runs.csv", *FLAGS, *flags))
        self.assertGreaterEqual(answer.expected.low, 1.25)
        with self.assertRaisesRegex(sobbo.InputError, "two ends"):
            self.answer(self.frame, range={"roughness": 1})

    def test_desires_and_tolerances_are_the_commands(self):
        self.write_example("adhesive")
        desires = dict(text.split("=") for text in ADHESIVE[3::2])
        best = sobbo.optimize(
            self.folder / "runs.csv",
            design=ADHESIVE[1],
            desire=desires,
            method="gp",
            step={"filler": "4 from 5"},
        ).model.optimize(tolerance={"hardener": 1})
        flags = ["--method", "gp", "--step", "filler=4 from 5", "--tolerance", "hardener=1"]
        answer = self.json("optimize", "runs.csv", *ADHESIVE, *flags)
        self.assertEqual(dict(best), answer)
        self.assertEqual(best.desirability.value, answer["desirability"]["value"])

    def test_every_kind_of_table_gives_what_the_command_does(self):
        wanted = self.json("optimize", "runs.csv", *FLAGS)
        frame = self.frame
        kinds = [
            self.path,
            [str(self.path)],
            frame,
            frame.convert_dtypes(),
            frame.astype({"tool": "category"}),
            frame.to_dict("list"),
            frame.to_dict("records"),
            frame.to_records(index=False),
            frame.to_dict(),
            frame.astype(str),
            frame.astype({"speed": np.float32}),
            frame.set_index("speed"),
            list(csv.DictReader(self.path.read_text().splitlines())),
        ]
        for place, data in enumerate(kinds):
            with self.subTest(place):
                self.assertEqual(dict(self.answer(data)), wanted)
        result = self.answer(frame.to_numpy(), columns=list(frame))
        self.assertEqual(
            (result.design, result.expected.low), (wanted["design"], wanted["expected"]["low"])
        )
        self.assertEqual(repr(result), self.sobbo("optimize", "runs.csv", *FLAGS).stdout.rstrip())

    def awkward(self):
        """A table with gaps, dates and truth values, and its answer from a file."""
        columns = self.frame.to_dict("list")
        columns["tool"][3] = columns["speed"][5] = None
        columns["wear"] = [datetime.date(2024, 1, 1 + int(30 * wear)) for wear in columns["wear"]]
        columns["wear"][7] = None
        columns["humidity"] = [value > 50 for value in columns["humidity"]]
        with open(self.path, "w", newline="") as file:
            csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
        wanted = self.answer(self.path)
        self.assertEqual(wanted["rows"], {"read": 80, "used": 77})
        return columns, wanted.expected

    def test_gaps_dates_and_truth_values(self):
        columns, wanted = self.awkward()
        frame = pd.DataFrame(columns)
        dated = frame.assign(wear=pd.to_datetime(frame["wear"]))
        zoned = dated.assign(wear=dated["wear"].dt.tz_localize("UTC"))
        masked = {**columns, "speed": np.ma.array(self.frame["speed"], mask=np.arange(80) == 5)}
        scalars = {**columns, "wear": [np.datetime64(day, "ns") for day in columns["wear"]]}
        for data in [scalars, columns, frame, dated, zoned, frame.convert_dtypes(), masked]:
            self.assertEqual(self.answer(data).expected, wanted)

    @unittest.skipUnless(importlib.util.find_spec("polars"), "there is no Polars")
    def test_polars(self):
        import polars as pl

        columns, wanted = self.awkward()
        frame = pl.DataFrame(columns)
        for data in [frame, frame.cast({"tool": pl.Categorical, "wear": pl.Datetime})]:
            self.assertEqual(self.answer(data).expected, wanted)

    def test_a_categorical_column_of_numbers_is_labels(self):
        codes = self.frame["tool"].map({"steel": 1, "carbide": 20, "ceramic": 3})
        result = self.answer(self.frame.assign(tool=codes.astype("category")))
        self.assertIn(result.design["tool"], ["1", "20", "3"])
        padded = self.frame.assign(tool=codes.map("{:03}".format))
        result = self.answer(padded, categorical="tool")
        self.assertIn(result.design["tool"], ["001", "020", "003"])
        self.assertEqual(
            result.model.predict(padded[:1].astype(str)).rows[0].design["tool"], padded["tool"][0]
        )

    def test_times_are_hours(self):
        hours = (self.frame["speed"] // 50).astype(int)
        wanted = self.answer(self.frame.assign(speed=hours)).design
        for times in [pd.to_timedelta(hours, unit="h"), hours.map(datetime.time)]:
            with self.assertWarnsRegex(sobbo.SobboWarning, "'speed' were read as hours"):
                self.assertEqual(self.answer(self.frame.assign(speed=times)).design, wanted)

    def test_numpys_lengths_of_time_are_hours(self):
        for unit in "m", "ns":
            cells = [np.timedelta64(n, "h").astype(f"m8[{unit}]") for n in (2, 30)]
            seen = sobbo.inspect({"t": [*cells, np.timedelta64("NaT"), None]})["columns"][0]
            self.assertEqual([seen["low"], seen["high"], seen["missing"]], [2, 30, 2])

    def test_a_packed_array_of_one_row(self):
        packed = np.array([(1, 2.5)], dtype=[("a", "u1"), ("b", "f8")])
        self.assertEqual(sobbo.inspect(packed)["columns"][1]["low"], 2.5)

    def test_infinite_values_are_missing(self):
        self.frame.loc[4, "roughness"] = np.inf
        with self.assertWarnsRegex(
            sobbo.SobboWarning, "infinite values in 'roughness', from row 5"
        ):
            self.assertEqual(self.answer(self.frame)["rows"]["used"], 79)

    def test_dates_come_back_as_dates_that_are_still_numbers(self):
        days = [datetime.date(2024, 3, day) for day in range(1, 21)]
        runs = {"day": days, "y": [(day.day - 12) ** 2 for day in days]}
        result = sobbo.optimize(runs, design="day", minimize="y", method="gp", step={"day": 1})
        best = result.design["day"]
        self.assertEqual(repr(result.design), "{'day': 2024-03-12}")
        self.assertEqual((best, best.datetime), (19794, datetime.datetime(2024, 3, 12)))
        model = pickle.loads(pickle.dumps(result.model))
        self.assertEqual(str(model.predict(result.design).rows[0].design["day"]), "2024-03-12")
        self.assertEqual(model.optimize(fix=result.design).design, result.design)
        early = model.optimize(bound={"day": (days[0], days[4])})
        self.assertEqual(str(early.design["day"]), "2024-03-05")
        self.assertEqual(model.suggest(count=1).runs[0].design["day"].datetime.month, 3)

    def test_replicates(self):
        wide = self.frame.rename(columns={"roughness": "a, b"}).assign(c=self.frame["roughness"])
        result = self.answer(wide, replicates={"roughness": ["a, b", "c"]})
        self.assertEqual(
            result.expected, self.answer(self.frame.loc[self.frame.index.repeat(2)]).expected
        )

    def test_one_row_in_any_form(self):
        result = self.answer(self.frame)
        row = self.frame.iloc[0]
        self.assertEqual(result.model.predict(result.design).rows[0].design, result.design)
        wanted = dict(result.model.predict(self.frame[:1]))
        for same in [row, dict(row), [list(row[ROLES["design"] + ROLES["context"]])]]:
            self.assertEqual(dict(result.model.predict(same)), wanted)
        current = result.model.optimize(current=row[ROLES["design"]])["current"]
        self.assertEqual(current["design"], wanted["predictions"][0]["design"])

    def test_every_flag_is_a_keyword(self):
        from sobbo._options import Fitting

        keywords = {"--" + key.replace("_", "-") for key in Fitting.__annotations__}
        self.assertEqual(
            keywords ^ self.flags("optimize"),
            {"--columns", "--progress", "--json", "--model", "--report", "--help-all"},
        )

    def test_the_keywords_are_those_that_the_flags_give(self):
        self.assertEqual(
            (ROOT / "tools/python/sobbo/_options.py").read_text(),
            (BIN.parent / "_options.py").read_text(),
            "run ./dev format",
        )

    def test_a_model_is_asked_saved_and_shared_with_the_command(self):
        model = sobbo.fit(self.frame, **ROLES, **QUICK, save=self.folder / "m")
        self.write("later.csv", "wear,humidity\n0.2,40\n0.9,60\n")
        flags = [
            "--bound",
            "speed=200..250",
            "--step",
            "feed=0.01",
            "--fix",
            "tool=steel",
            "--subject-to",
            "speed + 100*feed <= 255",
            "--contexts",
            "later.csv",
            "--alternatives",
            "1",
            "--risk",
            "worst",
        ]
        wanted = self.json("optimize", "--model", "m", *flags)
        for same in [model, sobbo.load(self.folder / "m"), pickle.loads(pickle.dumps(model))]:
            result = same.optimize(
                bound={"speed": (200, np.float64(250))},
                step={"feed": 0.01},
                fix={"tool": "steel"},
                subject_to="speed + 100*feed <= 255",
                contexts={"wear": [0.2, 0.9], "humidity": [40, 60]},
                alternatives=1,
                risk="worst",
            )
            self.assertEqual(dict(result), wanted)
        wanted = self.json("predict", "m", "runs.csv")
        self.assertEqual(dict(model.predict(self.frame)), wanted)
        (row,) = model.predict(self.frame[ROLES["design"]].to_numpy()[:1]).rows
        self.assertEqual(row.gradient, wanted["predictions"][0]["gradient"])
        self.assertEqual(dict(sobbo.inspect(self.path)), self.json("inspect", "runs.csv"))
        self.assertIn("given in memory", repr(sobbo.inspect(self.frame)))
        self.assertEqual(sobbo.devices()["version"], sobbo.__version__)

    def test_pages_keep_names_as_text(self):
        frame = self.frame.rename(columns={"speed": "<i>speed, m/min"})
        result = self.answer(frame, design=["<i>speed, m/min", "feed"], report=self.folder / "r")
        page = (self.folder / "r").read_text(encoding="utf-8")
        self.assertIn("sobbo.optimize(data, design=", page)
        for html in [page, result._repr_html_()]:
            self.assertIn("&#60;i&#62;speed, m/min", html)
            self.assertNotIn("<i>speed", html)

    def test_errors_and_warnings_speak_of_keywords(self):
        for data, options, kind, message in [
            (self.frame, {"design": "sped"}, sobbo.InputError, "'speed'"),
            (self.frame, {"minimise": "y"}, TypeError, "did you mean 'minimize'"),
            (self.frame, {"learning_rate": "x"}, ValueError, "`learning_rate`: 'x'"),
            (self.frame, {"bound": {"speed": 3}}, ValueError, "two numbers"),
            (self.frame, {"missing": -1}, ValueError, "in memory"),
            (self.frame.to_numpy(), {}, ValueError, "`columns`"),
            (self.path, {"report": self.path}, ValueError, "would overwrite"),
            (self.frame, {"keep_missing": "no"}, TypeError, "True or False"),
            (self.frame, {"minimize": True}, TypeError, "takes a value"),
            (self.frame, {"minimize": ["wear", "feed"]}, ValueError, "`trade_off`"),
            (self.frame, {"constraints": "feed < 1"}, TypeError, "'subject_to'"),
            (self.frame, {"steps": {"speed": 25}}, TypeError, "use `step`"),
            (self.frame, {"columns": ["a"]}, ValueError, "its own names"),
            (3, {}, TypeError, "no table"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(kind, message):
                self.answer(data, **options)
        with self.assertWarnsRegex(sobbo.SobboWarning, "speed") as caught:
            result = self.answer(self.path, bound={"speed": (900, 950)})
        self.assertEqual(caught.filename, __file__)
        for write in (result.report, result.model.save):
            self.assertRaisesRegex(ValueError, "would overwrite", write, self.path)

    def test_dates_failures_and_a_setting_that_does_not_apply(self):
        frame = self.frame.assign(day=pd.date_range("2025-01-01", periods=len(self.frame)))
        frame.loc[frame["tool"] == "carbide", "feed"] = None
        frame.loc[frame["speed"] < 170, "roughness"] = -1
        frame.to_csv(self.path, index=False)
        answer = self.answer(frame, time="day", failed=[-1, "blank"], fix={"tool": "carbide"})
        self.assertIsNone(answer.design["feed"])
        self.assertIsNone(answer["settings"]["feed"]["about_as_good"])
        self.assertGreater(answer.chance_of_success, 0.8)
        self.assertIn("(does not apply)", str(answer))
        flags = ["--time", "day", "--failed", "-1", "--failed", "blank", "--fix", "tool=carbide"]
        wanted = self.json("optimize", "runs.csv", *FLAGS, *flags)
        for key in ["design", "expected", "gain", "chance_of_success", "rows"]:
            self.assertEqual(answer[key], wanted[key])
        self.assertEqual(sobbo.inspect(self.path, **ROLES)["rows"]["used"], len(frame))
        again = answer.model.predict(answer.design).rows[0]
        self.assertAlmostEqual(again.expected.value, answer.expected.value)

    def test_another_thread_runs_and_ctrl_c_stops_the_fit(self):
        timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, handler)
        timer.start()
        with self.assertRaises(KeyboardInterrupt):
            self.answer(self.frame, steps=1_000_000, width=256)
        with self.assertRaises(ZeroDivisionError):
            self.answer(self.frame, progress=lambda stage, done, total: 1 / 0)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
