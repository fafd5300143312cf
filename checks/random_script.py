"""Seeded random SMT-LIB scripts over sorts too large for brute force."""

import random
from dataclasses import dataclass

MODES = ["RNE", "RNA", "RTP", "RTN", "RTZ"]
CLASSES = ["Normal", "Subnormal", "Zero", "Infinite", "NaN", "Negative", "Positive"]
WORD_OPERATIONS = "and or xor add add sub sub mul udiv urem sdiv srem smod shl lshr ashr"


@dataclass(frozen=True)
class Word:
    width: int

    def __str__(self) -> str:
        return f"(_ BitVec {self.width})"


@dataclass(frozen=True)
class Float:
    exponent: int
    precision: int

    def __str__(self) -> str:
        return f"(_ FloatingPoint {self.exponent} {self.precision})"

    def convert(self, name: str = "to_fp") -> str:
        return f"(_ {name} {self.exponent} {self.precision})"


@dataclass(frozen=True)
class Array:
    index: "Sort"
    element: "Sort"

    def __str__(self) -> str:
        return f"(Array {self.index} {self.element})"


Sort = Word | Float | Array | str


@dataclass(frozen=True)
class Script:
    """Apart, so that a model can take the place of the declarations."""

    declarations: str
    assertions: str


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        pick = self.random.choice
        floats = [Float(5, 11), Float(8, 24), Float(8, 24), Float(11, 53)]
        words = [Word(width) for width in (8, 16, 32, 32, 64, 130)]
        real, word = pick(floats), pick(words)
        indices: list[Sort] = [word, word, real, Word(2), "Bool"]
        elements: list[Sort] = [word, real, Word(8), "Bool"]
        index, element = pick(indices), pick(elements)
        array = Array(index, element)
        memory = Array(Word(32), Word(8))
        palettes: list[list[Sort]] = [
            [real, real, pick(floats)],
            [real, word, Word(real.exponent + real.precision)],
            [word, word, pick(words)],
            [array, array, index, element],
            [array, array, index, element],
            [Array(word, array), array, word, index, element],
            [memory, real, real, Word(32)],
        ]
        self.sorts = pick(palettes)
        self.known: dict[Sort, list[str]] = {}
        self.declarations: list[str] = []
        self.definitions: list[str] = []
        for number, sort in enumerate([*self.sorts, pick([*self.sorts, "RoundingMode"])]):
            self.declarations.append(f"(declare-const v{number} {sort})")
            self.known.setdefault(sort, []).append(f"v{number}")
        self.domain = [pick(self.sorts) for _ in range(pick([1, 1, 2]))]
        self.range = pick([*self.sorts, None, None, None])
        if self.range:
            domain = " ".join(map(str, self.domain))
            self.declarations.append(f"(declare-fun f ({domain}) {self.range})")

    def script(self) -> Script:
        claims = [self.claim(self.random.randint(1, 3)) for _ in range(self.random.randint(2, 9))]
        assertions = self.definitions + [f"(assert {claim})" for claim in claims]
        return Script("\n".join(self.declarations), "\n".join(assertions))

    def chance(self, percent: int) -> bool:
        return self.random.randrange(100) < percent

    def claim(self, depth: int) -> str:
        pick = self.random.choice
        if self.chance(12):
            return f"({pick(['or', 'xor', '=>'])} {self.claim(depth)} {self.claim(depth)})"
        sort = pick(self.sorts)
        relations = ["=", "=", "distinct"]
        if isinstance(sort, Float):
            if self.chance(15):
                return f"(fp.is{pick(CLASSES)} {self.term(sort, depth)})"
            relations += ["fp.lt", "fp.leq", "fp.gt", "fp.geq", "fp.eq"]
        elif isinstance(sort, Word):
            relations += ["bvult", "bvuge", "bvslt", "bvsge"]
        return f"({pick(relations)} {self.term(sort, depth)} {self.term(sort, depth - 1)})"

    def term(self, sort: Sort, depth: int) -> str:
        if depth <= 0 or self.chance(20):
            known = self.known.get(sort)
            return self.random.choice(known) if known and self.chance(80) else self.constant(sort)
        body = self.compound(sort, depth - 1)
        name = f"t{len(self.definitions)}"
        self.definitions.append(f"(define-fun {name} () {sort} {body})")
        self.known.setdefault(sort, []).append(name)
        return name

    def compound(self, sort: Sort, depth: int) -> str:
        arrays = [s for s in self.sorts if isinstance(s, Array) and s.element == sort]
        if arrays and self.chance(60):
            array = self.random.choice(arrays)
            return f"(select {self.term(array, depth + 1)} {self.term(array.index, depth)})"
        if sort == self.range and self.chance(30):
            return f"(f {' '.join(self.term(s, depth) for s in self.domain)})"
        if self.chance(10):
            return f"(ite {self.claim(depth)} {self.term(sort, depth)} {self.term(sort, depth)})"
        match sort:
            case Float():
                return self.float(sort, depth)
            case Word():
                return self.word(sort, depth)
            case Array(index, element):
                parts = (self.term(s, depth) for s in (sort, index, element))
                return f"(store {' '.join(parts)})"
        return self.term(sort, 0)

    def mode(self) -> str:
        return "RNE" if self.chance(50) else self.term("RoundingMode", 0)

    def float(self, sort: Float, depth: int) -> str:
        other, width = self.random.choice(self.sorts), sort.exponent + sort.precision
        if other == Array(Word(32), Word(8)):
            memory, start = self.term(other, depth), self.random.choice([0, 0, 1, 4, 8])
            places = range(start + width // 8 - 1, start - 1, -1)
            reads = " ".join(f"(select {memory} (_ bv{place} 32))" for place in places)
            return f"({sort.convert()} (concat {reads}))"
        if other == Word(width) and self.chance(50):
            return f"({sort.convert()} {self.term(other, depth)})"
        if other != sort and isinstance(other, Float | Word) and self.chance(60):
            name = "to_fp_unsigned" if isinstance(other, Word) and self.chance(50) else "to_fp"
            return f"({sort.convert(name)} {self.mode()} {self.term(other, depth)})"
        shapes = [("add", True, 2), ("sub", True, 2), ("mul", True, 2)] * 3
        shapes += [("div", True, 2), ("sqrt", True, 1), ("roundToIntegral", True, 1)]
        shapes += [("fma", True, 3), ("neg", False, 1), ("abs", False, 1)]
        shapes += [("min", False, 2), ("max", False, 2)]
        # The peers need gigabytes for a wider remainder.
        shapes += [("rem", False, 2)] if width <= 16 else []
        name, rounds, count = self.random.choice(shapes)
        args = [self.mode()] * rounds + [self.term(sort, depth) for _ in range(count)]
        return f"(fp.{name} {' '.join(args)})"

    def word(self, sort: Word, depth: int) -> str:
        pick, other = self.random.choice, self.random.choice(self.sorts)
        if isinstance(other, Float) and self.chance(60):
            name = pick(["fp.to_sbv", "fp.to_ubv"])
            return f"((_ {name} {sort.width}) {self.mode()} {self.term(other, depth)})"
        if isinstance(other, Word) and other.width < sort.width:
            name = pick(["zero_extend", "sign_extend"])
            return f"((_ {name} {sort.width - other.width}) {self.term(other, depth)})"
        if isinstance(other, Word) and other.width > sort.width:
            low = self.random.randint(0, other.width - sort.width)
            return f"((_ extract {low + sort.width - 1} {low}) {self.term(other, depth)})"
        name = pick(WORD_OPERATIONS.split())
        return f"(bv{name} {self.term(sort, depth)} {self.term(sort, depth)})"

    def bits(self, width: int, *favourites: int) -> str:
        value = self.random.choice([0, 1, -1, self.random.getrandbits(width), *favourites])
        return f"#b{value % 2**width:0{width}b}"

    def constant(self, sort: Sort) -> str:
        match sort:
            case Word(width):
                return self.bits(width, 2, 3, 2 ** (width - 1), 2 ** self.random.randrange(width))
            case Float(exponent, precision):
                near_one = [2 ** (exponent - 1) + self.random.randint(-5, 5) for _ in range(5)]
                fields = self.bits(1), self.bits(exponent, *near_one), self.bits(precision - 1, 0)
                return f"(fp {' '.join(fields)})"
            case Array(_, element):
                return f"((as const {sort}) {self.constant(element)})"
        return self.random.choice(MODES if sort == "RoundingMode" else ["true", "false"])
