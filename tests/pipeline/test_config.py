"""The config: its layers, its faults, and that its keys, schema and manual agree."""

import re
from pathlib import Path

import pytest
import yaml
from pipeline.studies import Study

from scfsol.errors import InputError
from scfsol.pipeline.inputs import find_inputs
from scfsol.pipeline.settings import DEFAULTS, SCHEMA, checked_config, merged, read_yaml

pytestmark = pytest.mark.slow


def config_with(**given):
    return checked_config(merged(read_yaml(DEFAULTS), given))


def test_defaults_schema_and_manual_have_the_same_keys():
    def settings_of(schema, config, opening=""):
        assert schema["properties"].keys() == config.keys()
        for key, entry in schema["properties"].items():
            if "properties" in entry:
                yield from settings_of(entry, config[key], f"{opening}{key}.")
            else:
                yield opening + key, config[key]

    defaults = dict(settings_of(read_yaml(SCHEMA), read_yaml(DEFAULTS)))
    manual = (DEFAULTS.parents[1] / "docs/reference/configuration.md").read_text("utf-8")
    documented = dict(re.findall(r"^\| `([\w.]+)` \| (.+?) \| .+ \|$", manual, re.M))
    assert documented.keys() == defaults.keys()
    assert documented.pop("models") == "see `config.yaml`"
    assert {
        key: yaml.safe_load(text.strip("`")) for key, text in documented.items()
    }.items() <= defaults.items()


def test_the_shipped_configs_pass_unchanged():
    assert config_with() == read_yaml(DEFAULTS)
    vle = config_with(**read_yaml(DEFAULTS.with_name("thermoml.yaml")))["vle"]
    assert vle == read_yaml(DEFAULTS)["vle"] | {"select": "asymmetric"}


def test_values_are_read_as_people_and_the_command_line_write_them():
    figures = {"dpi": "100", "per_system": "false", "system_models": None}
    config = config_with(study=2026, models="PR+vdw+psub+system", compounds="null", figures=figures, vle=None)
    assert config == config_with(
        study="2026",
        models=["pr+vdw+system+psub"],
        compounds=None,
        figures={"dpi": 100, "per_system": False, "system_models": []},
    )


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"models": ["pr+vwd"]}, "models: Unknown model 'pr+vwd'. Did you mean pr+vdw"),
        ({"figures": {"system_models": ["crastil"]}}, "figures.system_models: Unknown model 'crastil'"),
        ({"equations": ["ln(y) = a + b rho"]}, "equations: The equation cannot be used at character 15"),
        ({"vle": {"models": ["pr+rao"]}}, "vle.models names 'pr+rao'"),
        ({"figures": {"dip": 100}}, "figures.dip is not a key. Did you mean dpi?"),
        ({"split": {"by": "paper"}}, "split.by is 'paper'; it must be one of isotherm, solute."),
        ({"cross_validate": "maybe"}, "cross_validate is 'maybe'; it must be true or false."),
        ({"study": "../x"}, "study is '../x'; it must be letters"),
        ({"thermoml_shards": 0}, "thermoml_shards: 0 is less than the minimum of 1."),
        ({"screening": {"keep_checks": ["moltn"]}}, "screening.keep_checks names 'moltn'"),
        ({"files": {"a.csv": {"pressure_unit": "furlong"}}}, "files: a.csv: --pressure-unit"),
        ({"compounds": "gone.csv"}, "compounds: there is no file gone.csv."),
        ({"raw_folder": "gone"}, "raw_folder: there is no folder gone."),
        ({"use_thermoml": True, "thermoml_archive": "gone.tgz"}, "there is no file or folder gone.tgz."),
        ({"use_raw_files": False, "reproduce_papers": False}, "The study has no data."),
    ],
)
def test_a_fault_is_named(given, message):
    with pytest.raises(InputError, match=re.escape(message)):
        find_inputs(config_with(**given))


def test_broken_yaml_gets_its_line(tmp_path):
    (tmp_path / "config.yaml").write_text("study: mine\nmodels: a: b\n")
    with pytest.raises(InputError, match=r"config\.yaml, line 2: is not valid YAML"):
        read_yaml(tmp_path / "config.yaml")


def test_which_files_are_measurements(tmp_path):
    raw, elsewhere = tmp_path / "raw", tmp_path / "elsewhere"
    names = ["a.csv", "A.CSV", "old/a.csv", "~$a.xlsx", ".git/a.csv", "compounds.csv", "a.pdf", "xml/a.xml"]
    for path in [*(raw / name for name in names), elsewhere / "b.csv"]:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    (raw / "linked").symlink_to(elsewhere)
    (elsewhere / "loop").symlink_to(raw)
    found = find_inputs(
        config_with(raw_folder=str(raw), use_thermoml=True, thermoml_archive=str(raw / "xml"))
    )
    read = {path.relative_to(raw) for path in found.readable.values()}
    assert read == set(map(Path, ["a.csv", "A.CSV", "old/a.csv", "linked/b.csv"]))
    assert (found.unused["files"], found.compounds) == (["a.pdf"], raw / "compounds.csv")


def test_results_are_never_read_as_measurements_and_no_measurement_is_skipped_in_silence(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    made = ["processed/mine/points.csv", "lab/tables.xlsx", "lab/tables-kept-1.xlsx", "lab/figures/a.png"]
    for name in [*made, "lab/a.csv", "published/b.csv", "other/Snakefile", "other/c.csv"]:
        Study(tmp_path).write(f"data/{name}", "")
    Study(tmp_path).write("data/lab/.scfsol-files.json", '{"tables.xlsx": "", "figures/a.png": ""}')
    found = find_inputs(config_with(raw_folder="data"))
    assert list(found.labels.values()) == ["lab/a.csv"]
    assert (found.unused["files"], found.unused["set_apart"]) == ([], ["other", "published/b.csv"])


def test_snakemake_names_every_fault_before_any_job(tmp_path):
    study = Study.new(tmp_path / "study", models=["chrastill"])
    run = study.run("--config", "vle={models: [pr+rao]}", fails=True)
    assert "Did you mean chrastil" in run.status
    assert "vle.models names 'pr+rao'" in run.status
    assert not run.jobs
