// Random expressions. Each is its text, and a function that works out its value as the compiled program will.

/** The kinds of a function's inputs, with how many there are of each and how many values each takes. */
export const INPUTS = { i: [6, 5], b: [4, 2], d: [3, 4], p: [3, 2], g: [4, 5], m: [4, 5] };
/** In a text: where a line may break, and the start and end of a span whose number follows the start. */
export const [BREAK, OPEN, CLOSE] = ["\v", "\x01", "\x02"];

const COMPARE = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

export const node = (text, run) => ({ text, run });
const literal = (text, value) => node(text, () => value);
const map = (inner, text, change) => node(text, (state) => change(inner.run(state)));

export class Expressions {
  /** What is written so far: branches, each with `counts` by the kind of outcome; statements; and probes. */
  spans = [];
  #turns = {};

  constructor(random, isCxx) {
    this.random = random;
    this.isCxx = isCxx;
  }

  pick(list) {
    return list[this.random(list.length)];
  }

  /** Calls one of the makers. Those in `forCxx` take part only in C++. */
  oneOf(makers, forCxx = []) {
    return this.pick(this.isCxx ? [...makers, ...forCxx] : makers)();
  }

  /** Marks a text as the place of branches. */
  span(text, counts) {
    return this.placed(text, { counts });
  }

  /** Marks a text, so that `record` gets its place. */
  placed(text, record) {
    return `${OPEN}${this.spans.push(record) - 1} ${text}${CLOSE}`;
  }

  /** Makes something whose tests the compiler may do without a branch. */
  foldable(make) {
    const first = this.spans.length;
    const made = make();
    for (const span of this.spans.slice(first)) span.mayFold = true;
    return made;
  }

  /** The inputs take turns, so that the compiler finds no two terms to merge. */
  input(kind) {
    const turn = (this.#turns[kind] = ((this.#turns[kind] ?? 0) + 1) % INPUTS[kind][0]);
    const text = kind === "m" ? `o->m${turn}` : `${kind}${turn}`;
    return node(text, (state) => state[kind + turn]);
  }

  plainNumber() {
    const input = this.input(this.pick(["i", "i", "g", "m"]));
    return this.oneOf(
      [() => input, () => input, () => map(input, `same(${input.text})`, Number)],
      [() => map(input, `Box(${input.text}).get()`, Number)],
    );
  }

  comparison(left, right) {
    const operator = this.pick(Object.keys(COMPARE));
    const text = `${left.text} ${operator} ${right.text}`;
    return node(text, (state) => COMPARE[operator](left.run(state), right.run(state)));
  }

  /** An operand whose truth is unknown to the compiler. */
  operand() {
    const call = (name, input, change) => map(input, `${name}(${input.text})`, change);
    const isOdd = (value) => value % 2 === 1;
    return this.oneOf(
      [
        () => this.plainNumber(),
        () => this.input("b"),
        () => this.input("p"),
        () => this.input("d"),
        () => call("is_odd", this.input("i"), isOdd),
      ],
      [() => call("Box", this.input("i"), Boolean), () => call("holds", this.input("i"), Boolean)],
    );
  }

  /** One condition, with no decision in it. */
  bareTerm() {
    const not = (inner, text) => map(inner, text, (value) => !value);
    const compared = () =>
      this.oneOf([
        () => this.comparison(this.plainNumber(), literal("2", 2)),
        () => this.comparison(this.input("i"), this.plainNumber()),
        () => this.comparison(this.input("d"), literal("1.0", 1)),
        (input = this.input("p")) => not(input, `${input.text} == NULL`),
        (input = this.input("i")) => not(input, `${input.text} == 0`),
        (input = this.input("b")) => not(input, `${input.text} == false`),
        (input = this.input("i")) => map(input, `${input.text} & 2`, (value) => value & 2),
      ]);
    return this.oneOf([
      compared,
      compared,
      () => this.operand(),
      () => this.operand(),
      (inner = this.operand()) => not(inner, `!${inner.text}`),
      (inner = compared()) => not(inner, `!(${inner.text})`),
    ]);
  }

  /** Counts how often an expression is true and false. */
  term(inner = this.bareTerm()) {
    const counts = { true: 0, false: 0 };
    return map(inner, this.span(inner.text, counts), (value) => (counts[Boolean(value)]++, Boolean(value)));
  }

  joined(left, right, isAnd) {
    const operator = isAnd ? "&&" : "||";
    // The latest span in the right side is its last term, for which clang may have no branch.
    this.spans[Number(right.text.split(OPEN).at(-1).split(" ")[0])].isLastTerm = true;
    const gap = this.pick([` ${operator}${BREAK}`, `${BREAK}${operator} `]);
    return node(`${left.text}${gap}${right.text}`, (state) =>
      isAnd ? left.run(state) && right.run(state) : left.run(state) || right.run(state),
    );
  }

  /** Two or more terms. */
  logic(depth) {
    const part = () => {
      if (depth === 0 || this.random(3) > 0) return this.term();
      const inner = this.logic(depth - 1);
      return this.random(4) > 0
        ? map(inner, `(${inner.text})`, Boolean)
        : map(inner, `!(${inner.text})`, (value) => !value);
    };
    const isAnd = this.random(2) === 0;
    const pair = this.joined(part(), part(), isAnd);
    return this.random(4) > 0 ? pair : this.joined(pair, part(), isAnd);
  }

  condition() {
    return this.random(3) > 0 ? this.term() : this.logic(1);
  }

  /** The call of a macro whose body tests each of `tests` conditions. `run` is given a function for each. */
  macro(text, tests, run) {
    const counts = { macro: new Array(2 * tests).fill(0) };
    const counted = (test) => (value) => (counts.macro[2 * test + Number(Boolean(value))]++, Boolean(value));
    const testers = Array.from({ length: tests }, (_, test) => counted(test));
    return node(this.placed(text, { counts, isLastTerm: tests > 1 }), (state) => run(state, ...testers));
  }

  choice(arm) {
    const [condition, whenTrue] = [this.foldable(() => this.condition()), arm()];
    let whenFalse = arm();
    while (whenTrue.text === whenFalse.text) whenFalse = arm();
    return node(`${condition.text}${BREAK}? ${whenTrue.text}${BREAK}: ${whenFalse.text}`, (state) =>
      condition.run(state) ? whenTrue.run(state) : whenFalse.run(state),
    );
  }

  numberArm(depth) {
    return this.oneOf([
      () => literal(`${10 + 7 * this.random(9)}`),
      () => literal(this.pick(["-3", "'x'", "LIMIT", "Red", "sizeof(int)", "0", "1"])),
      () => this.plainNumber(),
      () => this.plainNumber(),
      () => literal(`${this.input("i").text} + 3`),
      () => literal(`(int)${this.input(this.pick(["d", "i"])).text}`),
      () => (depth > 0 ? this.parenthesized(this.numberChoice(depth - 1)) : this.input("i")),
    ]);
  }

  parenthesized(inner) {
    return node(`(${inner.text})`, inner.run);
  }

  numberChoice(depth = 1) {
    return this.choice(() => this.numberArm(depth));
  }

  pointerChoice() {
    const pointer = () => this.input("p").text;
    return this.choice(() => literal(this.pick(['"yes"', '"no"', '""', "NULL", pointer(), `name(i0)`])));
  }

  boxChoice() {
    return this.choice(() => literal(this.pick(["box", `Box(${this.input("i").text})`, "boxed(i1)"])));
  }
}
