// Random statements. Running one gives "break", "continue" or "return" if it jumps.
import { BREAK, Expressions, node } from "./expressions.js";

/** In a text: where one statement ends and another may start. */
export const NEXT = "\f";

const simple = (text, ...parts) => node(text, (state) => void parts.forEach((part) => part.run(state)));

/** The project's macros that call `use` if their argument holds, each of which comes to the compiler another way. */
const NOTING = [
  "note_if(@)",
  "FROM_FLAG(@)",
  "from_flag(@)",
  "FROM_PRELUDE(@)",
  "FROM_LOST_HEADER(@)",
].concat(["STEP(checked, @)", "BY_COUNT(@)", "VERIFY(@)", "CHECK_THAT(@)"]);

export class Statements extends Expressions {
  #names = 0;
  /** How many statements are being made, one within another. */
  #nesting = 0;

  constructor(random, isCxx, isOptimized) {
    super(random, isCxx);
    this.isOptimized = isOptimized;
  }

  /** Makes a statement, and notes it as the one that its probes and branches lie `within`. */
  guard(make) {
    const record = { runs: 0 };
    const first = this.spans.length;
    this.#nesting++;
    const { text, run } = make();
    this.#nesting--;
    for (const span of this.spans.slice(first)) span.within ??= record;
    return node(this.placed(text, record), (state) => (record.runs++, run(state)));
  }

  /**
   * A call that counts its runs. If it has none, a miss must show between the start of its statement and itself. Each
   * calls a function of its own, so that the object's symbols show whether an optimizer found that it cannot run.
   */
  probe() {
    const record = { runs: 0, isProbe: true, callee: `probe${this.spans.length}_` };
    const { callee } = record;
    return {
      callee,
      text: this.placed(`${callee}(r);`, record),
      /** Its text, with other text in the place of its call. */
      as(text) {
        if (!text.includes(callee)) record.callee = undefined;
        return this.text.replace(`${callee}(r);`, () => text);
      },
      run: () => void record.runs++,
    };
  }

  /** `jumps` are those that may stand here. */
  block(depth, jumps, isProbed = true) {
    const list = Array.from({ length: 1 + this.random(2) }, () =>
      this.guard(() => this.statement(depth, jumps)),
    );
    if (this.#nesting > 0 && isProbed) list.unshift(this.probe());
    return node(`{${NEXT}${list.map(({ text }) => text + NEXT).join("")}}`, (state) => {
      for (const statement of list) {
        const jump = statement.run(state);
        if (jump) return jump;
      }
    });
  }

  statement(depth, jumps) {
    if (depth === 0 || this.random(3) === 0)
      return this.random(3) === 0 ? this.withProbe() : this.withoutBody();
    return this.oneOf(
      [
        () => this.if(depth - 1, jumps),
        () => this.if(depth - 1, jumps),
        () => this.loop(depth - 1),
        () => this.switch(depth - 1, jumps),
      ],
      [() => this.try(depth - 1, jumps)],
    );
  }

  /** Code that may never run, on the line of code that does, and with no `if` of its own in the text. */
  withProbe() {
    const name = `v${this.#names++}`;
    const probe = this.probe();
    // Half of them never run.
    const input = this.input("i");
    const term = this.random(2) === 0 ? node(`${input.text} > 7`, () => false) : this.bareTerm();
    const number = this.random(2) === 0 ? node(`${input.text} / 7`, () => 0) : input;
    const when = (text, holds) => node(text, (state) => void (holds(state) && probe.run()));
    const fromLibrary = (call) => this.placed(call, { isLibrary: true });
    // The call in such a macro is not the probe's own, so an optimizer must not be able to work its condition out.
    const opaque = node(`${probe.callee}(!!(${term.text}))`, term.run);
    const noted = (call = this.noting(this.isOptimized ? opaque : term)) =>
      when(`${probe.as(call.text)};`, call.run);
    return this.oneOf(
      [
        noted,
        noted,
        () => when(`${fromLibrary(`lib_unless(!(${term.text}))`)}${BREAK}${probe.text}`, term.run),
        () => when(`${fromLibrary(`LIB_EACH(${name}, ${number.text})`)}${BREAK}${probe.text}`, number.run),
        (test = this.term(term)) =>
          node(`${fromLibrary(`LIB_EACH(${name}, 2)`)} if (${test.text})${BREAK}${probe.text}`, (state) => {
            for (let turn = 0; turn < 2; turn++) if (test.run(state)) probe.run();
          }),
        () => when(`${fromLibrary(`LIB_WHEN(${term.text}, ${probe.text})`)};`, term.run),
        (test = this.term(node(`${fromLibrary(`LIB_RETRY(same(${number.text}))`)} > 0`, number.run))) =>
          when(`if (${test.text})${BREAK}${probe.text}`, test.run),
      ],
      [
        (head = this.handlerHead("int")) =>
          when(
            `try { throw_if(bool(${term.text})); } ${head.text} { ${probe.text} }`,
            (state) => term.run(state) && head.run(),
          ),
        (head = this.handlerHead("...")) =>
          when(
            `try { throw_if(bool(${term.text})); } ${head.text} {${BREAK}${probe.text}${BREAK}}`,
            (state) => term.run(state) && head.run(),
          ),
        () => when(`${fromLibrary(`LIB_RESCUE(throw_if(bool(${term.text})), ${probe.text})`)};`, term.run),
        () => when(`call_if(bool(${term.text}), [&] { ${probe.text} });`, term.run),
        (plain = probe.as(`${probe.callee}(1);`)) =>
          when(`call_plain_if(bool(${term.text}), [] { ${plain} });`, term.run),
      ],
    );
  }

  noting(term) {
    const text = this.pick(NOTING).replace("@", () => term.text);
    return this.macro(text, 1, (state, test) => test(term.run(state)));
  }

  handlerHead(type) {
    const counts = { catch: 0 };
    return node(this.placed(`catch (${type})`, { counts, isHandler: true }), () => ++counts.catch);
  }

  try(depth, jumps) {
    // A line counts as run once it is entered, so what follows a call that always throws may not show.
    const [term, body] = [this.bareTerm(), this.block(depth, jumps, false)];
    const heads = this.pick([["int"], ["..."], ["const Box &", "int"], ["char", "..."]]);
    const handlers = heads.map((type) => ({ head: this.handlerHead(type), body: this.block(depth, jumps) }));
    const text = handlers.map(({ head, body }) => `${BREAK}${head.text} ${body.text}`).join("");
    return node(`try {${NEXT}throw_if(bool(${term.text}));${NEXT}${body.text}${NEXT}}${text}`, (state) => {
      if (!term.run(state)) return body.run(state);
      handlers.at(-1).head.run();
      return handlers.at(-1).body.run(state);
    });
  }

  withoutBody() {
    const name = `v${this.#names++}`;
    return this.oneOf(
      [
        () => simple("r += 2;"),
        () => simple("use(r);"),
        (value = this.numberChoice()) => simple(`r = ${value.text};`, value),
        (value = this.numberChoice()) => simple(`use(${value.text});`, value),
        (value = this.pointerChoice()) => simple(`show(${value.text});`, value),
        (a = this.numberChoice(0), b = this.numberChoice(0)) =>
          simple(`use_both(${a.text},${BREAK}${b.text});`, a, b),
        (value = this.foldable(() => this.logic(1))) =>
          simple(`bool ${name} = ${value.text};${NEXT}use(${name});`, value),
        (value = this.foldable(() => this.logic(1))) => simple(`use(${value.text});`, value),
        () => this.withMacro(),
        () => simple("assert(g0 < 9);"),
        () => simple("assert(g1 >= 0 && same(g2) < 9);"),
        () => simple('assert(g3 < 9 && "in range");'),
        () => simple("INSIST(g0 < 9);"),
      ],
      [
        () => simple(`Box ${name}(r);`),
        (value = this.boxChoice()) => simple(`holds(${value.text});`, value),
        () => simple(`delete new Box(r);`),
        () => simple(`static Box ${name}(r);`),
        (body = this.if(0, [])) => simple(`[&] {${NEXT}${body.text}${NEXT}}();`, body),
      ],
    );
  }

  withMacro() {
    const [a, b] = [this.bareTerm(), this.bareTerm()];
    const both = () =>
      this.macro(`BOTH(${a.text}, ${b.text})`, 2, (state, x, y) => x(a.run(state)) && y(b.run(state)));
    return this.oneOf([
      (call = this.foldable(both)) => simple(`use(${call.text});`, call),
      (call = both()) => simple(`if (${call.text})${NEXT}r++;`, call),
      (term = this.term(a)) => simple(`ONCE(if (${term.text}) r++);`, term),
    ]);
  }

  arm(depth, jumps) {
    if (jumps.length === 0 || this.random(3) > 0) return this.block(depth, jumps);
    const jump = this.pick(jumps);
    return node(`${NEXT}${jump === "return" ? "return r" : jump};`, () => jump);
  }

  if(depth, jumps) {
    const declared = (input = this.plainNumber()) => {
      const term = this.term(node(`v${this.#names++} = ${input.text}`, input.run));
      return node(`int ${term.text}`, term.run);
    };
    const condition = this.isCxx && this.random(12) === 0 ? declared() : this.condition();
    const whenTrue = this.arm(depth, jumps);
    const whenFalse = this.oneOf([
      () => undefined,
      () => undefined,
      () => this.block(depth, jumps),
      () => this.if(depth, jumps),
    ]);
    const text = `if (${condition.text}) ${whenTrue.text}${whenFalse ? `${NEXT}else ${whenFalse.text}` : ""}`;
    return node(text, (state) => (condition.run(state) ? whenTrue.run(state) : whenFalse?.run(state)));
  }

  loop(depth) {
    const name = `n${this.#names++}`;
    const limit = this.input("i");
    const goesOn = (state) => state[name]++ < limit.run(state);
    const counting = (text, run = goesOn) => this.term(node(text, run));
    const bounded = (text = `${name}++ < ${limit.text}`) =>
      this.oneOf([
        () => counting(text),
        () => counting(text),
        () => this.joined(counting(text), this.term(), true),
        () => this.joined(this.term(), counting(text), true),
      ]);
    const body = this.block(depth, ["break", "continue", "return"]);
    const loop = (test, text, testsFirst = true) =>
      node(text, (state) => {
        state[name] = 0;
        for (let skips = !testsFirst; skips || test(state); skips = false) {
          const jump = body.run(state);
          if (jump === "break") break;
          if (jump === "return") return jump;
        }
      });
    const start = `int ${name} = 0;${NEXT}`;
    const whileLoop = (test) => loop(test.run, `${start}while (${test.text}) ${body.text}`);
    const left = `left(&${name}, ${limit.text})`;
    return this.oneOf(
      [
        () => whileLoop(bounded()),
        () => whileLoop(counting(left)),
        () => whileLoop(counting(`!is_odd(!${left})`)),
        (test = bounded(`${name} < ${limit.text}`)) =>
          loop(test.run, `for (int ${name} = 0;${BREAK}${test.text};${BREAK}${name}++) ${body.text}`),
        (test = bounded()) => loop(test.run, `${start}do ${body.text} while (${test.text});`, false),
        (test = counting(`${name}++ >= ${limit.text}`, (state) => !goesOn(state))) =>
          loop(
            (state) => !test.run(state),
            `${start}for (;;) {${NEXT}if (${test.text})${NEXT}break;${NEXT}${body.text}${NEXT}}`,
          ),
      ],
      [
        (test = counting(`: Range(${limit.text})`)) =>
          loop(test.run, `for (int ${name} ${test.text}) ${body.text}`),
        (test = counting(`more = ${left}`)) =>
          loop(test.run, `${start}while (int ${test.text}) ${body.text}`),
        (test = counting(`more = boxed(${left})`)) =>
          loop(test.run, `${start}while (Box ${test.text}) ${body.text}`),
      ],
    );
  }

  switch(depth, jumps) {
    const subject = this.plainNumber();
    const values = [0, 1, 2, 3, 4].filter(() => this.random(4) > 0).slice(0, 4);
    if (values.length === 0) values.push(1);
    const labels = this.random(2) === 0 ? values : values.reverse();
    const groups = [];
    while (labels.length > 0) groups.push(labels.splice(0, this.random(4) === 0 ? 2 : 1));
    const hasDefault = this.random(3) > 0;
    if (hasDefault) groups.splice(this.pick([groups.length, this.random(groups.length)]), 0, ["default"]);
    const arms = groups.map((group) => {
      const kind = group[0] === "default" ? "default" : "case";
      const counts = { [kind]: 0 };
      const label = group.map((value) => (kind === "case" ? `case ${value}` : value)).join(`:${NEXT}`);
      const isEmpty = kind === "default" && this.random(3) === 0;
      const body = isEmpty ? simple("") : this.block(depth, [...new Set([...jumps, "break"])]);
      const end = isEmpty ? "break" : this.pick(["break", "break", "break", "", ...jumps.slice(-1)]);
      const last = end && `${end === "return" ? "return r" : end};`;
      return {
        group,
        body,
        end,
        count: () => counts[kind]++,
        text: `${this.span(label, counts)}:${NEXT}${body.text}${NEXT}${last}${NEXT}`,
      };
    });
    const unmatched = { default: 0 };
    const head = hasDefault ? subject.text : this.span(subject.text, unmatched);
    return node(`switch (${head}) {${NEXT}${arms.map(({ text }) => text).join("")}}`, (state) => {
      const indexOf = (value) => arms.findIndex(({ group }) => group.includes(value));
      const first = indexOf(subject.run(state)) < 0 ? indexOf("default") : indexOf(subject.run(state));
      if (first < 0) return void unmatched.default++;
      arms[first].count();
      for (const { body, end } of arms.slice(first)) {
        const jump = body.run(state) || end;
        if (jump) return jump === "break" ? undefined : jump;
      }
    });
  }
}
