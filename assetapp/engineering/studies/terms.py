"""Arithmetic that remembers how it was done, so that the formula shown is the one that was used."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum

from assetapp.core.language.locale import UnitSystem, current_locale
from assetapp.core.values import display
from assetapp.core.values.units import Unit


@dataclass(frozen=True)
class Measure:
    """A field holds its number in `own`. Readers see their system's unit, or else the metric."""

    own: Unit
    us: Unit | None = None
    metric: Unit | None = None
    technical: Unit | None = None
    figures: int = 4
    is_money: bool = False  # It is shown to two decimals, whatever its size.

    @property
    def shown(self) -> Unit:
        chosen = {UnitSystem.US: self.us, UnitSystem.TECHNICAL: self.technical}
        return chosen.get(current_locale().units) or self.metric or self.own

    def held(self, value_si: float) -> float:
        """As a field holds it, without a conversion's last digits."""
        return float(display.exact(self.own.from_si(value_si)))

    def show(self, value_si: float) -> str:
        unit = self.shown
        value = unit.from_si(value_si)
        decimals = self.figures - 1 - math.floor(math.log10(abs(value) or 1))
        rounded = round(value, min(max(decimals, 0), 12)) + 0.0
        text = display.precise(rounded) if abs(value) < 1e7 else display.number(value)
        text = display.money(round(value, 2) + 0.0, "") if self.is_money else text
        gap = "" if unit.symbol == "°" else " "
        return f"{text.replace('-', '−')}{gap}{unit.symbol}".strip()

    def __rmul__(self, value: float) -> "Term":
        return Term(self.own.to_si(value), measure=self)


PLAIN = Measure(Unit("", 1), figures=5)


class _Binds(IntEnum):
    SUM = 0
    PRODUCT = 1
    UNIT = 2
    ATOM = 3


@dataclass(frozen=True, eq=False)
class Term:
    """A quantity in SI: either a named or plain amount, or a `pattern` over other terms.

    >>> side = Term(3, "a", Measure(Unit("m", 1)))
    >>> area = (side + side) * side**2 / 4
    >>> area.formula, area.values, area.si
    ('(a + a) × a² ÷ 4', '(3 m + 3 m) × (3 m)² ÷ 4', 13.5)
    """

    si: float
    symbol: str = ""
    measure: Measure = PLAIN
    pattern: str = ""
    # Each with how tightly it must bind to go without brackets.
    parts: tuple[tuple["Term", _Binds], ...] = ()
    binds: _Binds = _Binds.ATOM

    def __post_init__(self) -> None:
        if not math.isfinite(self.si):
            raise OverflowError

    @property
    def formula(self) -> str:
        return self._written(symbols=True)[0]

    @property
    def values(self) -> str:
        return self._written(symbols=False)[0]

    def named(self, symbol: str, measure: Measure | None = None) -> "Term":
        """The same amount, without its history."""
        return Term(self.si, symbol, measure or self.measure)

    def _written(self, *, symbols: bool) -> tuple[str, _Binds]:
        if symbols and self.symbol:
            return self.symbol, _Binds.ATOM
        if not self.pattern:
            binds = _Binds.UNIT if self.measure.shown.symbol else _Binds.ATOM
            return str(self), _Binds.SUM if self.si < 0 else binds
        written = ((*part._written(symbols=symbols), least) for part, least in self.parts)
        texts = (text if binds >= least else f"({text})" for text, binds, least in written)
        return self.pattern.format(*texts), self.binds

    def __str__(self) -> str:
        return self.measure.show(self.si)

    def __add__(self, other: "Operand") -> "Term":
        return _joined(self, "+", other)

    def __radd__(self, other: float) -> "Term":
        return _joined(other, "+", self)

    def __sub__(self, other: "Operand") -> "Term":
        return _joined(self, "−", other)

    def __rsub__(self, other: float) -> "Term":
        return _joined(other, "−", self)

    def __mul__(self, other: "Operand") -> "Term":
        return _joined(self, "×", other)

    def __rmul__(self, other: float) -> "Term":
        return _joined(other, "×", self)

    def __truediv__(self, other: "Operand") -> "Term":
        return _joined(self, "÷", other)

    def __rtruediv__(self, other: float) -> "Term":
        return _joined(other, "÷", self)

    def __pow__(self, other: "Operand") -> "Term":
        power = as_term(other)
        pattern = "{}²" if other == 2 else "{}^{}"
        parts = (self, _Binds.ATOM), (power, _Binds.ATOM)
        return Term(math.pow(self.si, power.si), pattern=pattern, parts=parts, binds=_Binds.UNIT)

    # An amount on a limit stays on it, whatever a change of units does to its last digits.
    def __le__(self, other: "Operand") -> bool:
        return self.si <= as_term(other).si or math.isclose(self.si, as_term(other).si)

    def __ge__(self, other: "Operand") -> bool:
        return as_term(other) <= self

    def __lt__(self, other: "Operand") -> bool:
        return not self >= other

    def __gt__(self, other: "Operand") -> bool:
        return not self <= other


Operand = Term | float
# What each sign does, how it binds, and how its right side must.
_SIGNS: dict[str, tuple[Callable[[float, float], float], _Binds, _Binds]] = {
    "+": (lambda a, b: a + b, _Binds.SUM, _Binds.PRODUCT),
    "−": (lambda a, b: a - b, _Binds.SUM, _Binds.PRODUCT),
    "×": (lambda a, b: a * b, _Binds.PRODUCT, _Binds.PRODUCT),
    "÷": (lambda a, b: a / b, _Binds.PRODUCT, _Binds.UNIT),
}


def as_term(operand: Operand) -> Term:
    return operand if isinstance(operand, Term) else Term(operand)


def _joined(left: Operand, sign: str, right: Operand) -> Term:
    work, binds, right_binds = _SIGNS[sign]
    a, b = as_term(left), as_term(right)
    parts = (a, binds), (b, right_binds)
    return Term(work(a.si, b.si), pattern=f"{{}} {sign} {{}}", parts=parts, binds=binds)


def stated(value_si: float, pattern: str, *operands: Operand) -> Term:
    """A value that `analytics` works out, with the formula that it follows.

    >>> side = Term(3, "a", Measure(Unit("m", 1)))
    >>> stated(27, "{} × {}^{}", side, side, 2).values
    '3 m × (3 m)^2'
    """
    after = pattern.split("{}")[1:]
    binds = (_Binds.ATOM if text.startswith(("^", "²")) else _Binds.UNIT for text in after)
    parts = tuple(zip(map(as_term, operands), binds, strict=True))
    whole = _Binds.SUM if " + " in pattern or " − " in pattern else _Binds.PRODUCT
    return Term(float(value_si), pattern=pattern, parts=parts, binds=whole)


def call(name: str, value_si: float, *operands: Operand) -> Term:
    """A function's value. Semicolons part its arguments, as a comma may be the decimal mark."""
    parts = tuple((as_term(one), _Binds.SUM) for one in operands)
    return Term(float(value_si), pattern=f"{name}({'; '.join(['{}'] * len(parts))})", parts=parts)


def total(terms: Iterable[Term], formula: str = "") -> Term:
    """Their sum. A `formula` such as Σ(n × q) stands for a long one."""
    parts = tuple((one, _Binds.PRODUCT) for one in terms)
    pattern, value = " + ".join(["{}"] * len(parts)), math.fsum(one.si for one, _b in parts)
    if len(parts) == 1 and not formula:
        return parts[0][0]
    binds = _Binds.PRODUCT if len(parts) == 1 else _Binds.SUM
    return Term(value, formula, pattern=pattern, parts=parts, binds=binds)


def largest(*operands: Operand) -> Term:
    return call("max", max(as_term(one).si for one in operands), *operands)


def smallest(*operands: Operand) -> Term:
    return call("min", min(as_term(one).si for one in operands), *operands)


def root(operand: Operand) -> Term:
    term = as_term(operand)
    return Term(math.sqrt(term.si), pattern="√{}", parts=((term, _Binds.ATOM),))


def rounded_up(term: Term) -> Term:
    return Term(math.ceil(round(term.si, 9)), pattern="⌈{}⌉", parts=((term, _Binds.SUM),))


PI = Term(math.pi, "π", pattern="π")
