//! Every bit-vector operator, on all inputs of small widths, against machine integers.

use crate::have_values;

struct Width(u32);

impl Width {
    fn word(&self, value: i64) -> String {
        format!("#b{:01$b}", value.rem_euclid(1 << self.0), self.0 as usize)
    }

    fn signed(&self, value: i64) -> i64 {
        value << (64 - self.0) >> (64 - self.0)
    }

    fn overflows(&self, exact: i64) -> String {
        (self.signed(exact) != exact).to_string()
    }

    fn rotate_left(&self, a: i64, by: i64) -> String {
        let by = by.rem_euclid(self.0.into());
        self.word(a << by | a >> (i64::from(self.0) - by))
    }
}

#[test]
fn binary_operators() {
    let mut cases = Vec::new();
    for width in (1..=4).map(Width) {
        let size = 1i64 << width.0;
        for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
            let (x, y) = (width.signed(a), width.signed(b));
            let modulo =
                |rest: i64| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest };
            let results = [
                ("bvand", width.word(a & b)),
                ("bvor", width.word(a | b)),
                ("bvxor", width.word(a ^ b)),
                ("bvnand", width.word(!(a & b))),
                ("bvnor", width.word(!(a | b))),
                ("bvxnor", width.word(!(a ^ b))),
                ("bvadd", width.word(a + b)),
                ("bvsub", width.word(a - b)),
                ("bvmul", width.word(a * b)),
                ("bvudiv", width.word(a.checked_div(b).unwrap_or(-1))),
                ("bvurem", width.word(a.checked_rem(b).unwrap_or(a))),
                ("bvsdiv", width.word(x.checked_div(y).unwrap_or(if x < 0 { 1 } else { -1 }))),
                ("bvsrem", width.word(x.checked_rem(y).unwrap_or(x))),
                ("bvsmod", width.word(x.checked_rem(y).map_or(x, modulo))),
                ("bvshl", width.word(a << b)),
                ("bvlshr", width.word(a >> b)),
                ("bvashr", width.word(x >> b)),
                ("bvrol", width.rotate_left(a, b)),
                ("ext_rotate_left", width.rotate_left(a, b)),
                ("bvror", width.rotate_left(a, -b)),
                ("ext_rotate_right", width.rotate_left(a, -b)),
                ("concat", Width(2 * width.0).word(a * size + b)),
                ("bvcomp", Width(1).word((a == b).into())),
                ("bvult", (a < b).to_string()),
                ("bvule", (a <= b).to_string()),
                ("bvugt", (a > b).to_string()),
                ("bvuge", (a >= b).to_string()),
                ("bvslt", (x < y).to_string()),
                ("bvsle", (x <= y).to_string()),
                ("bvsgt", (x > y).to_string()),
                ("bvsge", (x >= y).to_string()),
                ("bvuaddo", (a + b >= size).to_string()),
                ("bvusubo", (a - b < 0).to_string()),
                ("bvumulo", (a * b >= size).to_string()),
                ("bvsaddo", width.overflows(x + y)),
                ("bvssubo", width.overflows(x - y)),
                ("bvsmulo", width.overflows(x * y)),
                ("bvsdivo", width.overflows(x.checked_div(y).unwrap_or(0))),
            ];
            let (a, b) = (width.word(a), width.word(b));
            cases.extend(results.map(|(op, result)| (format!("({op} {a} {b})"), result)));
        }
    }
    have_values(cases);
}

#[test]
fn unary_operators() {
    let mut cases = Vec::new();
    for width in (1..=7).map(Width) {
        for a in 0..1i64 << width.0 {
            let mut case =
                |op: &str, result| cases.push((format!("({op} {})", width.word(a)), result));
            case("bvnot", width.word(!a));
            case("bvneg", width.word(-a));
            case("bvnego", width.overflows(-width.signed(a)));
            case("bvredand", Width(1).word((a.count_ones() == width.0).into()));
            case("bvredor", Width(1).word((a != 0).into()));
            case("bvredxor", Width(1).word(a.count_ones().into()));
            case("bv2nat", a.to_string());
            for n in 0..9 {
                case(&format!("(_ rotate_left {n})"), width.rotate_left(a, n.into()));
                case(&format!("(_ rotate_right {n})"), width.rotate_left(a, -i64::from(n)));
                case(&format!("(_ zero_extend {n})"), Width(width.0 + n).word(a));
                case(&format!("(_ sign_extend {n})"), Width(width.0 + n).word(width.signed(a)));
                let copies = width.word(a)[2..].repeat(n as usize + 1);
                case(&format!("(_ repeat {})", n + 1), format!("#b{copies}"));
            }
        }
    }
    have_values(cases);
}

#[test]
fn literals_and_long_forms() {
    have_values([
        ("#xA5f", "#b101001011111"),
        ("(_ bv5 4)", "#b0101"),
        ("(_ bv21 4)", "#b0101"),
        ("((_ extract 67 62) (_ bv18446744073709551616 70))", "#b000100"),
        ("((_ int2bv 4) (- 3))", "#b1101"),
        ("(sbv_to_int #b1101)", "(- 3)"),
        ("(bvsub #x9 #x2 #x3)", "#b0100"),
        ("(concat #b1 #b00 #b10)", "#b10010"),
    ]);
}
