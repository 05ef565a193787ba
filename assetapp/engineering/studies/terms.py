"""Arithmetic that remembers how it was done, so that the formula shown is the one that was used."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum
from typing import NamedTuple

from assetapp.core.language.locale import UnitSystem, current_locale
from assetapp.core.values import display
from assetapp.core.values.units import Dimension, Unit, metric_unit, shown_unit

_MAX_DECIMALS = 12
_WHOLE_NUMBERS_FROM = 1e7


@dataclass(frozen=True)
class Measure:
    """The unit that a number is stored in, and the way to show that number to users.

    Given a `dimension`, a user of US or technical units sees the unit that every other page shows
    for that dimension. `us` and `technical` are for quantities that have no `Dimension`. Anyone
    else sees the `metric` unit if there is one, and otherwise the stored unit.

    A number times a measure is a `Term`:

    >>> (250 * Measure(Unit("mm", 0.001))).si
    0.25
    """

    stored: Unit
    dimension: Dimension | None = None
    _: KW_ONLY
    metric: Unit | None = None
    us: Unit | None = None
    technical: Unit | None = None
    figures: int = 4
    is_money: bool = False  # Money is shown to two decimals, whatever its size.

    @property
    def shown(self) -> Unit:
        """The unit in which the current user types and reads the number."""
        system = current_locale().units
        if self.dimension and system != UnitSystem.METRIC:
            users_unit = shown_unit(self.dimension)
            if users_unit != metric_unit(self.dimension):
                return users_unit
        if self.us and system == UnitSystem.US:
            return self.us
        if self.technical and system == UnitSystem.TECHNICAL:
            return self.technical
        return self.metric or self.stored

    def to_stored(self, value_si: float) -> float:
        """The value in the stored unit, without the last digits that a conversion leaves."""
        return float(display.exact(self.stored.from_si(value_si)))

    def show(self, value_si: float) -> str:
        """The value with its unit, for the current user."""
        unit = self.shown
        text = self._digits(unit.from_si(value_si)).replace("-", "−")
        gap = "" if unit.symbol == "°" else " "
        return f"{text}{gap}{unit.symbol}".strip()

    def _digits(self, value: float) -> str:
        # Adding 0.0 turns a negative zero into a plain one.
        if self.is_money:
            return display.money(round(value, 2) + 0.0, "")
        if abs(value) >= _WHOLE_NUMBERS_FROM:
            return display.number(value)
        magnitude = math.floor(math.log10(abs(value) or 1))
        decimals = min(max(self.figures - 1 - magnitude, 0), _MAX_DECIMALS)
        return display.precise(round(value, decimals) + 0.0)

    def __rmul__(self, value: float) -> "Term":
        return Term(self.stored.to_si(value), measure=self)


PLAIN = Measure(Unit("", 1), figures=5)  # a count, a ratio or a coefficient


class _Precedence(IntEnum):
    """How tightly a piece of a formula holds together, which decides its brackets."""

    SUM = 0  # a + b, or a negative number
    PRODUCT = 1  # a × b
    POWER = 2  # a², or a number with its unit
    ATOM = 3  # a, or max(a; b)


class _Part(NamedTuple):
    """An operand in a formula. It gets brackets if its precedence is under `needs`."""

    term: "Term"
    needs: _Precedence


@dataclass(frozen=True, eq=False)
class Term:
    """A quantity in SI: either an amount, or the result of a formula over other terms.

    A formula is a `pattern` with a `{}` for each of its `parts`.

    >>> side = Term(3, "a", Measure(Unit("m", 1)))
    >>> area = (side + side) * side**2 / 4
    >>> area.formula, area.values, area.si
    ('(a + a) × a² ÷ 4', '(3 m + 3 m) × (3 m)² ÷ 4', 13.5)
    """

    si: float
    symbol: str = ""
    measure: Measure = PLAIN
    pattern: str = ""
    parts: tuple[_Part, ...] = ()
    precedence: _Precedence = _Precedence.ATOM

    def __post_init__(self) -> None:
        if not math.isfinite(self.si):
            raise OverflowError

    @property
    def formula(self) -> str:
        """The formula in symbols."""
        text, _precedence = self._write(in_symbols=True)
        return text

    @property
    def values(self) -> str:
        """The formula with its values put in."""
        text, _precedence = self._write(in_symbols=False)
        return text

    def named(self, symbol: str, measure: Measure | None = None) -> "Term":
        """The same amount under this symbol, without the formula that gave it."""
        return Term(self.si, symbol, measure or self.measure)

    def shown_in(self, measure: Measure) -> "Term":
        """The same amount and symbol, to be shown in another unit."""
        return self.named(self.symbol, measure)

    def _write(self, *, in_symbols: bool) -> tuple[str, _Precedence]:
        if in_symbols and self.symbol:
            return self.symbol, _Precedence.ATOM
        if not self.pattern:
            return str(self), self._precedence_as_amount()
        texts = []
        for part in self.parts:
            text, precedence = part.term._write(in_symbols=in_symbols)
            texts.append(text if precedence >= part.needs else f"({text})")
        return self.pattern.format(*texts), self.precedence

    def _precedence_as_amount(self) -> _Precedence:
        if self.si < 0:
            return _Precedence.SUM
        if self.measure.shown.symbol:
            return _Precedence.POWER
        return _Precedence.ATOM

    def __str__(self) -> str:
        return self.measure.show(self.si)

    def __add__(self, other: "Operand") -> "Term":
        return _combine(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _combine(other, "+", self)

    def __sub__(self, other: "Operand") -> "Term":
        return _combine(self, "−", other)

    def __rsub__(self, other: float) -> "Term":
        return _combine(other, "−", self)

    def __mul__(self, other: "Operand") -> "Term":
        return _combine(self, "×", other)

    def __rmul__(self, other: float) -> "Term":
        return _combine(other, "×", self)

    def __truediv__(self, other: "Operand") -> "Term":
        return _combine(self, "÷", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _combine(other, "÷", self)

    def __pow__(self, other: "Operand") -> "Term":
        exponent = as_term(other)
        return Term(
            math.pow(self.si, exponent.si),
            pattern="{}²" if other == 2 else "{}^{}",
            parts=(_Part(self, _Precedence.ATOM), _Part(exponent, _Precedence.ATOM)),
            precedence=_Precedence.POWER,
        )

    # An amount on a limit stays on it, whatever a change of units does to its last digits.
    def __le__(self, other: "Operand") -> bool:
        other_si = as_term(other).si
        return self.si <= other_si or math.isclose(self.si, other_si)

    def __ge__(self, other: "Operand") -> bool:
        return as_term(other) <= self

    def __lt__(self, other: "Operand") -> bool:
        return not self >= other

    def __gt__(self, other: "Operand") -> bool:
        return not self <= other


Operand = Term | float
PI = Term(math.pi, "π", pattern="π")


class _Operator(NamedTuple):
    apply: Callable[[float, float], float]
    precedence: _Precedence
    right_needs: _Precedence  # as a − (b + c) and a ÷ (b × c) need their brackets


_OPERATORS = {
    "+": _Operator(operator.add, _Precedence.SUM, right_needs=_Precedence.PRODUCT),
    "−": _Operator(operator.sub, _Precedence.SUM, right_needs=_Precedence.PRODUCT),
    "×": _Operator(operator.mul, _Precedence.PRODUCT, right_needs=_Precedence.PRODUCT),
    "÷": _Operator(operator.truediv, _Precedence.PRODUCT, right_needs=_Precedence.POWER),
}


def as_term(operand: Operand) -> Term:
    return operand if isinstance(operand, Term) else Term(operand)


def _combine(left: Operand, sign: str, right: Operand) -> Term:
    operation = _OPERATORS[sign]
    left = as_term(left)
    right = as_term(right)
    return Term(
        operation.apply(left.si, right.si),
        pattern=f"{{}} {sign} {{}}",
        parts=(_Part(left, operation.precedence), _Part(right, operation.right_needs)),
        precedence=operation.precedence,
    )


def with_formula(value_si: float, pattern: str, *operands: Operand) -> Term:
    """A value that `analytics` has worked out, with the formula that it followed.

    >>> side = Term(3, "a", Measure(Unit("m", 1)))
    >>> with_formula(27, "{} × {}^{}", side, side, 2).values
    '3 m × (3 m)^2'
    """
    parts = []
    for operand, text_after in zip(operands, pattern.split("{}")[1:], strict=True):
        is_raised = text_after.startswith(("^", "²"))
        parts.append(_Part(as_term(operand), _Precedence.ATOM if is_raised else _Precedence.POWER))
    is_sum = " + " in pattern or " − " in pattern
    precedence = _Precedence.SUM if is_sum else _Precedence.PRODUCT
    return Term(float(value_si), pattern=pattern, parts=tuple(parts), precedence=precedence)


def function_value(name: str, value_si: float, *operands: Operand) -> Term:
    """A value that is written as a function of its operands.

    Semicolons separate the operands, as a comma may be the decimal mark.

    >>> function_value("max", 3, 2, 3).values
    'max(2; 3)'
    """
    parts = tuple(_Part(as_term(operand), _Precedence.SUM) for operand in operands)
    places = "; ".join("{}" for _part in parts)
    return Term(float(value_si), pattern=f"{name}({places})", parts=parts)


def total(terms: Iterable[Term], formula: str = "") -> Term:
    """The sum of the terms. In symbols, a `formula` such as Σ(n × q) stands for a long sum."""
    addends = list(terms)
    if len(addends) == 1 and not formula:
        return addends[0]
    return Term(
        math.fsum(term.si for term in addends),
        symbol=formula,
        pattern=" + ".join("{}" for _term in addends),
        parts=tuple(_Part(term, _Precedence.PRODUCT) for term in addends),
        precedence=_Precedence.PRODUCT if len(addends) == 1 else _Precedence.SUM,
    )


def largest(*operands: Operand) -> Term:
    return function_value("max", max(as_term(operand).si for operand in operands), *operands)


def smallest(*operands: Operand) -> Term:
    return function_value("min", min(as_term(operand).si for operand in operands), *operands)


def square_root(operand: Operand) -> Term:
    term = as_term(operand)
    return Term(math.sqrt(term.si), pattern="√{}", parts=(_Part(term, _Precedence.ATOM),))


def rounded_up(term: Term) -> Term:
    """The next whole number. One that is whole but for a rounding error stays as it is."""
    whole = math.ceil(round(term.si, 9))
    return Term(whole, pattern="⌈{}⌉", parts=(_Part(term, _Precedence.SUM),))
