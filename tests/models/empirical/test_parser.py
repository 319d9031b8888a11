import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scfsol import InputError
from scfsol.models.empirical.expressions import evaluate, isolate, write
from scfsol.models.empirical.own import own_equation
from scfsol.models.empirical.parser import parse

VALUES = {"a": 1.3, "b": -0.7, "c": 2.1, "T": 3.0, "P": 2.0, "rho": 5.0}


@pytest.mark.parametrize(
    ("right", "value"),
    [
        ("a - b - c", 1.3 + 0.7 - 2.1),
        ("a/T/P", 1.3 / 6),
        ("a/T*P", 1.3 / 3 * 2),
        ("-a^2", -(1.3**2)),
        ("a*2^T^2", 1.3 * 512),
        ("a*T**-2", 1.3 / 9),
        ("a·ρ² − 1.5e-1×P", 1.3 * 25 - 0.3),
        ("a*LN(T) + log10(1000) + sqrt(exp(P))", 1.3 * np.log(3) + 3 + np.e),
        ("a - -2*T - (b - c)", 1.3 + 6 + 2.8),
    ],
)
def test_the_usual_rules_of_arithmetic_hold_and_survive_writing(right, value):
    expression = parse(f"y = {right}").right
    assert evaluate(expression, VALUES) == pytest.approx(value)
    assert evaluate(parse(f"y = {write(expression)}").right, VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    "left",
    ["ln(y)", "log10(y*P)", "T*ln(y*P)", "1/y", "sqrt(y)/T", "2 - y^3", "-exp(y) + T", "P^y", "y - P + T"],
)
def test_any_left_side_is_solved_for_the_solubility(left):
    sides = parse(f"{left} = a")
    y = evaluate(isolate("y", sides.left, sides.right), VALUES)
    assert evaluate(sides.left, VALUES | {"y": y}) == pytest.approx(1.3)


@pytest.mark.parametrize(
    ("before", "fault", "cause"),
    [
        ("ln(y) = a + b ", "rho", "operator is missing"),
        ("ln(y) = a + ", "* b", "is missing here"),
        ("ln(y) = a +", "", "is missing here"),
        ("ln(y) = a*", "(b + T", "never closed"),
        ("ln(y) = a", ")", "never opened"),
        ("a + b*rho", "", "two sides"),
        ("y = a ", "= b", "second ="),
        ("ln(y) = a*", "sin(T)", "not one of the functions"),
        ("ln(y) = a*", "log(T)", "ln or log10"),
        ("ln(y) = a*ln ", "rho", "takes brackets"),
        ("ln(y) = a + b*", "lnrho", "write ln(rho)"),
        ("ln(y) = a + b*", "p", "write P"),
        ("y = a*e", "^(b/T)", "exp("),
        ("ln(y) = a + 1", ",5*T", "no meaning"),
        ("", "T = a + b*P", "must hold the solubility"),
        ("ln(y) = a + ", "y", "only once"),
        ("ln(y/", "k) = a", "belongs on the right"),
        ("ln(y) =", " 2*T", "no constant"),
        ("y = a", "/(2 - 2)", "divides by zero"),
        ("y = a*", "ln(-1)", "no finite number"),
        ("y = a*", "1e999", "too large"),
        ("y = a*9^", "9^9", "a power must lie"),
        ("y = " + "(" * 12, "(a" + ")" * 13, "nested"),
        ("y = " + "-" * 12, "-a", "nested"),
        ("y = " + "".join(f"a{i}+" for i in range(12)), "b", "more than 12 constants"),
        ("y = a" + "+T" * 80, "+T", "more than 80 operations"),
        ("y = a" + " " * 295, "+ T" * 10**5, "longer than 300"),
        ("y = ", "__import__('os').getcwd()", "no meaning"),
        ("y = a*T", ".real", "no meaning"),
        ("y = a", "; print(1)", "no meaning"),
        ("y = ", "[a for a in T]", "no meaning"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_pointed_at(before, fault, cause):
    with pytest.raises(InputError) as refusal:
        own_equation(before + fault)
    message, shown, pointer = str(refusal.value).splitlines()
    assert cause in message and f"character {len(before) + 1}:" in message
    assert shown[pointer.index("^") :].startswith(fault[:3]) and len(shown) < 80


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"abTPy()+-*/^=0.2 ²\n$", "rho", "ln(", "exp(", "1e308"]), max_size=12))
def test_any_text_gives_a_model_or_a_message(parts):
    try:
        model = own_equation("ln(y) = a*" + "".join(parts))
    except InputError as error:
        assert str(error).count("\n") == 2
    else:
        assert "a" in model.parameter_names
