"""The model's equations and flow diagram."""

import re

from sir_core.charts.diagram import diagram_svg
from sir_core.formats import listed
from sir_core.models.expression import Expression, Operation
from sir_core.models.model import Model
from sir_core.models.notation import equations, written
from sir_core.models.parameters import parameter
from sir_core.models.reproduction import r0_formula
from sir_ui.report.blocks import Block, heading, paragraph

Tree = str | list["Tree"]
_LINE = 56  # characters of an equation, after which its next term starts a line
_BESIDE = 34  # the longest equation that leaves room for the diagram beside it
_RUNS_TOGETHER = re.compile(r"[A-Za-z]{2} | (\d|[A-Za-z]{2}\w*$)")  # a word or a number beside a factor
_IN_GROUPS = (
    "Each group follows these equations, with time t in days. In its infections, the share who are "
    "infectious is that of each group that it meets, weighted by its contacts and its susceptibility."
)
_SUBSCRIPTS = str.maketrans("₀₁", "01")


def model_section(model: Model, in_groups: bool = False) -> list[Block]:
    formula, lines = r0_formula(model), equations(model)
    names = [
        name if (label := model.label(name)) == name else f"{label.lower()} ({name})"
        for name in model.compartments
    ]
    svg = diagram_svg(model, "#1B2430").replace("<svg ", '<svg font-family="Libertinus Serif" ', 1)
    width = float(re.findall(r'width="([\d.]+)"', svg)[0])
    return [
        heading("Model"),
        paragraph(
            f"The model sorts people into {listed(names)}.",
            model.summary,
            *(f"{name} starts at {written(size)}." for name, size in model.sizes.items()),
            _IN_GROUPS if in_groups else "Everyone mixes with everyone alike, and time t is in days.",
            "R₀, the number of people whom one case infects while all are susceptible, is",
            "the largest eigenvalue of the next-generation matrix."
            if formula is None or in_groups
            else f"{written(formula)}.",
        ),
        {
            "kind": "model",
            "caption": "The flows between the compartments. Each arrow bears its rate a person.",
            "equations": [_rows(model, name) for name in model.compartments],
            "alt": lines,
            "svg": svg,
            "width": width,
            "beside": max(map(len, lines)) <= _BESIDE,
        },
    ]


def _rows(model: Model, name: str) -> list[Block]:
    terms = [("+", flow.size) for flow in model.flows if flow.target == name]
    terms += [("-", flow.size) for flow in model.flows if flow.source == name]
    rows: list[Block] = [{"name": _tree(name), "terms": []}]
    length = 0
    for index, (sign, size) in enumerate(terms):
        if index and length + len(written(size)) > _LINE:
            rows.append({"name": None, "terms": []})
            length = 0
        rows[-1]["terms"].append(["" if (index, sign) == (0, "+") else sign, _factor(size)])
        length += len(written(size)) + 3
    return rows


def _tree(expression: Expression) -> Tree:
    """The form that `formula` in report.typ reads, with every bracket explicit."""
    if isinstance(expression, str):
        symbol = parameter(expression).symbol.translate(_SUBSCRIPTS)
        parts = re.fullmatch(r"(.+?)(?:_(.+)|(\d+))", symbol)
        return ["_", parts[1], parts[2] or parts[3]] if parts else symbol
    if not isinstance(expression, Operation):
        return written(expression)
    name, first, last = expression.name, expression.arguments[0], expression.arguments[-1]
    if name == "*":
        return [
            "·" if _RUNS_TOGETHER.search(f"{written(first)} {written(last)}") else name,
            _factor(first),
            _factor(last),
        ]
    if name == "neg":
        return [name, _factor(first)]
    if name in ("+", "-"):
        return [name, _tree(first), _factor(last)]
    if name == "^":
        return [name, ["()", _tree(first)] if isinstance(first, Operation) else _tree(first), _tree(last)]
    return [name, *map(_tree, expression.arguments)]


def _factor(expression: Expression) -> Tree:
    loose = isinstance(expression, Operation) and expression.name in ("+", "-", "neg")
    return ["()", _tree(expression)] if loose else _tree(expression)
