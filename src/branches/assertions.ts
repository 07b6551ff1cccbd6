// The assertions of well-known libraries, by their exact names. No passing test can make an assertion fail, so its
// tests are left out. A macro of the project's is never one of these, whatever it is called.

export interface Assertion {
  /** Finds an `#include` of its library. Undefined for the C library's, whose name nothing else may have. */
  header: RegExp | undefined;
  /** The most tests that it compiles to, beside those of the terms of its condition. */
  tests: number;
  /** Whether a failure never returns, so that one of its tests has an arm that ends in that call. */
  aborts: boolean;
  /** What it runs within a `try`, if it has handlers of its own. */
  runs: "condition" | "statement" | undefined;
}

/** By the name of the macro. */
export const ASSERTIONS = new Map<string, Assertion>();

/** Adds each name under each prefix. Both lists are separated by spaces. */
function add(
  header: RegExp | undefined,
  prefixes: string,
  names: string,
  tests: number,
  trait?: "aborts" | Assertion["runs"],
): void {
  const assertion = {
    header,
    tests,
    aborts: trait === "aborts",
    runs: trait === "aborts" ? undefined : trait,
  };
  for (const prefix of prefixes.split(" "))
    for (const name of names.split(" ")) ASSERTIONS.set(prefix + name, assertion);
}

const including = (name: string): RegExp => new RegExp(`#[ \\t]*include[ \\t]*[<"][^\\n>"]{0,200}(${name})`);
const [GLIB, GTEST, CATCH, BOOST] = ["glib\\.h", "gtest|gmock", "catch|doctest", "boost/"].map(including);

add(undefined, "", "assert assert_perror", 1, "aborts");
add(BOOST, "BOOST_ASSERT", " _MSG", 1, "aborts");
add(GLIB, "", "g_assert", 1, "aborts");
add(GLIB, "g_assert_", "true false null nonnull cmpint cmpuint cmphex cmpfloat cmpstr no_error", 1);

// GoogleTest and GoogleMock. `ASSERT_` also tests, after it has destroyed its result, whether to return.
const COMPARISONS =
  "TRUE FALSE EQ NE LT LE GT GE STREQ STRNE STRCASEEQ STRCASENE FLOAT_EQ DOUBLE_EQ NEAR THAT " +
  "PRED1 PRED2 PRED3 PRED4 PRED5 PRED_FORMAT1 PRED_FORMAT2 PRED_FORMAT3 PRED_FORMAT4 PRED_FORMAT5";
add(GTEST, "EXPECT_", COMPARISONS, 1);
add(GTEST, "ASSERT_", COMPARISONS, 2);
add(GTEST, "EXPECT_ ASSERT_", "THROW NO_THROW ANY_THROW", 5, "statement");
add(GTEST, "EXPECT_ ASSERT_", "DEATH DEATH_IF_SUPPORTED DEBUG_DEATH EXIT", 9, "statement");

// Catch and doctest. The number of tests differs between their versions.
const CATCH_PREFIXES = "REQUIRE CHECK CATCH_REQUIRE CATCH_CHECK DOCTEST_REQUIRE DOCTEST_CHECK";
add(
  CATCH,
  CATCH_PREFIXES,
  " _FALSE _THAT _MESSAGE _FALSE_MESSAGE _EQ _NE _LT _LE _GT _GE _UNARY _UNARY_FALSE",
  2,
  "condition",
);
add(
  CATCH,
  CATCH_PREFIXES,
  "_THROWS _THROWS_AS _THROWS_WITH _THROWS_WITH_AS _THROWS_MATCHES _NOTHROW",
  3,
  "statement",
);

// Boost.Test.
const BOOST_PREFIXES = "BOOST_CHECK BOOST_REQUIRE BOOST_WARN";
add(BOOST, BOOST_PREFIXES, " _EQUAL _NE _LT _LE _GT _GE _CLOSE _SMALL _MESSAGE _EQUAL_COLLECTIONS", 1);
add(BOOST, "BOOST_TEST", " _CHECK _REQUIRE", 1);
add(BOOST, BOOST_PREFIXES, "_THROW _NO_THROW _EXCEPTION", 4, "statement");
