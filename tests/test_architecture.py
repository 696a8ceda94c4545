"""The rules of docs/architecture.md, held against the source."""

import ast
import re

import pytest

from cam_cadquery.kinds import KINDS
from tests.samples import ROOT

PACKAGE = ROOT / "cam_cadquery"
LAYERS = [
    "core",
    "motion",
    "meshes",
    "profiles",
    "bodies",
    "checks",
    "solids",
    "inspection",
    "machining",
    "mechanisms",
    "dynamics",
    "export",
    "designs",
    "advice",
    "kinds",
    "commands",
    "cli",
    "plugin",
    "moved",
    "__main__",
    "__init__",
]
# These are themselves loaded only when they are needed, as tests/test_cli.py shows.
LATE = {"solids", "inspection", "deviations"}
KERNEL = {"cadquery", "OCP"}
KIND_NAMES = {kind.tag[1] for kind in KINDS}
# Each is the standard library's or pydantic's own, or a method that a host looks for.
OUTSIDE = {"_exit", "_replace", "_repr_html_"}


def modules():
    for path in sorted(PACKAGE.rglob("*.py")):
        yield path.relative_to(PACKAGE).with_suffix("").parts, ast.parse(path.read_text("utf-8"))


MODULES = dict(modules())


def imports(module, tree):
    """The module of ours and the name, for each name that is imported."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = (*module[: -node.level], *(node.module or "").split("."))
            yield from ((source, alias.name) for alias in node.names)


def layer_faults(module, tree):
    for source, name in imports(module, tree):
        if LAYERS.index(source[0] or name) > LAYERS.index(module[0]):
            yield f"imports the later layer {source[0]}"
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
            library = (getattr(node, "module", None) or node.names[0].name).split(".")[0]
            if library == "cam_cadquery":
                yield "imports the package by its full name, which this test cannot follow"
            if node in tree.body and library in KERNEL and module[0] != "solids":
                yield "loads the kernel"
            if node in tree.body and library == "scipy" and not LATE & set(module):
                yield "loads SciPy before it is needed"


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in OUTSIDE


def underscore_faults(module, tree):
    own = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            own.add(node.name)
        elif isinstance(getattr(node, "ctx", None), ast.Store):
            own.add(getattr(node, "id", None) or getattr(node, "attr", None))
    for _, name in imports(module, tree):
        if is_private(name):
            yield f"imports {name}"
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and is_private(node.attr) and node.attr not in own:
            yield f"reaches for {node.attr}"


def kind_faults(module, tree):
    """Outside its folder nothing may import a kind, hold its name, or sort mechanisms by class."""
    if module in (("__init__",), ("kinds", "__init__")):
        return
    home = module[1] if module[0] == "kinds" else None
    for source, name in imports(module, tree):
        if source[0] == "kinds" and (kind := (*source, name)[1]) in KIND_NAMES - {home}:
            yield f"imports from {kind}"
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node.value in KIND_NAMES - {home}:
            yield f"names {node.value}"
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass"):
            classes = ast.unparse(node.args[1])
            if re.search(r"(Mechanism|Track|Profile|Cam|Follower|Blank|Gauge)\b", classes):
                yield f"asks for {classes}"


def sign_faults(module, tree):
    """A script may print a message itself, on a console in a legacy code page."""
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr) and "report" not in module:
            words = "".join(part.value for part in node.values if isinstance(part, ast.Constant))
            yield from (
                f"prints {sign}" for sign in words if not sign.isascii() and sign not in "°²·"
            )


RULES = [layer_faults, underscore_faults, kind_faults, sign_faults]


@pytest.mark.parametrize("rule", RULES)
def test_the_package_keeps_the_rule(rule):
    assert len(MODULES) > 100
    faults = [
        ("/".join(name), fault) for name, tree in MODULES.items() for fault in rule(name, tree)
    ]
    assert faults == []


@pytest.mark.parametrize(
    ("module", "code"),
    [
        ("checks/limits", "from ..export import build"),
        ("checks/limits", "import cadquery"),
        ("checks/limits", "from scipy import optimize"),
        ("checks/limits", "from .bore import _wall"),
        ("checks/limits", "follower._joint()"),
        ("commands/build", "from ..kinds.disk.keys import DiskCam"),
        ("commands/build", "from ..kinds import disk"),
        ("kinds/barrel/keys", "from ..globoidal.blank import GloboidalBlank"),
        ("export/build", "kind == 'barrel'"),
        ("export/build", "isinstance(mechanism, PlanarMechanism)"),
        ("export/build", "f'{key} ≥ 3'"),
    ],
)
def test_each_rule_can_be_broken(module, code):
    assert [fault for rule in RULES for fault in rule(tuple(module.split("/")), ast.parse(code))]
