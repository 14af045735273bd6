#include "../support/files.hpp"
#include "../support/truth.hpp"

namespace {

/// The message, or nothing if the text is a model.
std::string mistake_in(const std::string& text) {
    try {
        const cia::model_instance tried(cia::text_model(text, "m"), cia::complete_network(3));
    } catch (const cia::model_error& error) {
        return error.what();
    }
    return "";
}

double slope_of(const std::string& text) {
    const cia::model_instance run(cia::text_model(text), cia::complete_network(2));
    return derivative(run.system(), run.initial_state().to_vector())[0];
}

std::string repeated(std::size_t times,
                     const std::function<std::string(std::string, std::string)>& line) {
    std::string text;
    for (std::size_t k = 0; k < times; ++k)
        text += line(std::to_string(k + 1), std::to_string(k));
    return text;
}

} // namespace

BOOST_AUTO_TEST_SUITE(text_syntax)

BOOST_AUTO_TEST_CASE(a_mistake_is_shown_in_its_place) {
    BOOST_TEST(mistake_in("param omega = 1\nstate θ = 0\n\tθ' = θ * omgea + 1\n") ==
               "m:3:11: there is no state, parameter or definition \"omgea\"; the nearest name is "
               "\"omega\"\n"
               "     θ' = θ * omgea + 1\n"
               "              ^^^^^");
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {"state y = 0\nx' = 1", "m:2:7: the state y has no equation"},
             {"x' = x[j]", "m:2:6: [j] is the sender"},
             {"d = x[j]\nx' = sum(d)", "m:2:5: [j] is the sender"},
             {"a = b\nb = 2 * a\nx' = 1", "m:3:9: this definition is circular: a -> b -> a"},
             {"f(u) = f(u - 1)\nx' = 1", "circular: f -> f"},
             {"param a = b, b = a\nx' = 1", "circular"},
             {"x' = sum(mean(x[j]))", "m:2:10: a sum cannot stand in another sum"},
             {"s = sum(x[j])\nx' = sum(s[j])", "m:3:10: s holds a sum"},
             {"s = sum(x[j])\nx' = sum(s * x[j])", "m:3:6: this holds another sum"},
             {"x' = x(2 * t)", "m:2:6: a delayed state is written"},
             {"x' = x(t + 1)", "not negative, but this one is -1"},
             {"x' = x(t - x)", "cannot depend on a state"},
             {"x' = 0\nnoise x = sum(x[j](t - 1))", "only an equation"},
             {"x' = sum(x(t - length))", "m:2:10: this delay differs"},
             {"x' = sum(length)", "only in a delay"},
             {"x' = sum(x[i])", "m:2:12: the only index is j"},
             {"x' = sine(x)", "the nearest name is \"sin\""},
             {"X' = 1", "m:2:1: there is no state \"X\"; the nearest name is \"x\""},
             {"parm a = 1", "the nearest name is \"param\""},
             {"x' = 1\nx' = 2", "m:3:1: x has its equation already"},
             {"x = 1", "an equation needs a prime"},
             {"x'' = 1", "first order"},
             {"x' = 2x", "m:2:7: expected the end of the line; a product needs its *"},
             {"x' = (1 + x", "m:2:12: expected \")\""},
             {"x' = 1 +", "but the line ends"},
             {"x' = 0 < x < 1", "do not chain"},
             {"x' = x == 1", "the comparisons are"},
             {"x' = min(x)", "takes 2 arguments, but has 1"},
             {"x' = 1e999", "no number"},
             {"x' = 1; y = 2", "a line of its own"},
             {"x' = normal(0, 1)", "a draw can be only"},
             {"x' = average(x)", "only in what is observed"},
             {"x' = 1\nobserve o = x", "m:3:13: what is observed must be one number"},
             {"param a = x\nx' = 1", "cannot depend on a state"},
             {"param a = log(uniform(-2, -1))\nx' = 1", "must be finite"},
             {"param t = 1", "has a meaning already"},
             {"x' = 1\nwhen x > 1 x = 0", "expected \":\""},
             {"f(u) = v\nx' = 1", "m:2:8: there is no state, parameter or definition \"v\""}})
        BOOST_TEST(has(mistake_in("state x = 0\n" + text), cause),
                   text << " gives " << mistake_in("state x = 0\n" + text));
    BOOST_TEST(has(mistake_in("# nothing"), "needs a state"));
    BOOST_TEST(throws<cia::model_error>("cannot read", [] { cia::read_model("/"); }));
}

BOOST_AUTO_TEST_CASE(text_may_come_as_editors_save_it) {
    BOOST_TEST(slope_of("\xEF\xBB\xBFparam ω₀ = 3, noise = 1\r\nstate θ = 2 # é\r\n\r\nθ’ = ω₀ × "
                        "θ**2 − θ² + cos(π) + noise") == 8);
    std::string wide = "\xFF\xFE";
    for (const char c : std::string("state x = 2\rx' = x^3"))
        wide += {c, '\0'};
    BOOST_TEST(slope_of(wide) == 8);
    BOOST_TEST(slope_of("x' = late + f(2)\nf(x) = x * late\nlate = sum(x[j]) + b\nparam b = 2 * a, "
                        "a = 1\nstate x = 3") == 15);
}

BOOST_AUTO_TEST_CASE(size_is_limited_and_nesting_shares_its_work) {
    const std::string start = "state x = 1\na0 = x\nf0(u) = u\n";
    const auto doubling = [](auto k, auto less) {
        return "a" + k + " = (a" + less + " + a" + less + ") * a" + less + " / 2\n";
    };
    BOOST_TEST(slope_of(start + repeated(900, doubling) + "x' = sum(a900[j] * a900)") == 1);
    const auto twice = [](auto k, auto less) {
        return "f" + k + "(u) = (f" + less + "(u) + f" + less + "(u)) / 2\n";
    };
    BOOST_TEST(slope_of(start + repeated(150, twice) + "x' = sum(f150(x[j] - 3 * x))") == -2);
    BOOST_TEST(slope_of(start + "x' = x" + repeated(9000, [](auto, auto) { return " + x"; })) ==
               9001);
    BOOST_TEST(slope_of(start + "x' = sum((x[j] + x - sin(x[j] - x) - 1)^64^1)") == 1);

    const auto branching = [](auto k, auto less) {
        return "f" + k + "(u) = f" + less + "(sin(u)) + f" + less + "(cos(u))\n";
    };
    BOOST_TEST(has(mistake_in(start + repeated(60, branching) + "x' = f60(x)"), "too large"));
    BOOST_TEST(has(mistake_in(start + repeated(300, twice) + "x' = f300(x)"), "nest at most 200"));
    for (const char mark : {'(', '-'})
        BOOST_TEST(
            has(mistake_in(start + "x' = " + std::string(100000, mark)), "nests at most 100"));
    BOOST_TEST(has(mistake_in(std::string(300000, '#')), "at most 262144 bytes"));
}

BOOST_AUTO_TEST_CASE(the_models_in_the_manual_are_models) {
    for (const std::string page :
         {"README.md", "doc/models.md", "doc/model_files.md", "doc/delays.md"}) {
        std::ifstream file(CIA_ODEINT_SOURCE_DIR "/" + page);
        const std::string text(std::istreambuf_iterator<char>(file), {});
        const std::size_t fence = text.find("```model\n");
        BOOST_TEST_REQUIRE(fence != std::string::npos);
        const std::size_t first = fence + 9;
        BOOST_CHECK_NO_THROW(cia::text_model(text.substr(first, text.find("```", first) - first)));
    }
}

BOOST_AUTO_TEST_CASE(values_are_drawn_and_replaced) {
    cia::text_model model(
        "param a = uniform(2, 4), b = normal(1, 3), c = lorentzian(5, 2), d = 2 * a\nstate x = "
        "d\nx' = b\n"
        "observe spread = sqrt(average((b - average(b))^2)), inside = average(abs(c - 5) < 2)\n"
        "observe middle = average(x) + t, heard = average(mean(x[j]))");
    const cia::network network = cia::complete_network(40000);
    const cia::model_instance run(model, network, {7});
    BOOST_TEST(distance(run.observe(run.initial_state(), 10), state{3, 0.5, 16, 6}) < 0.04);
    BOOST_TEST(run.initial_state()[9] == 2 * cia::node_values(model, "a", network, 7)[9]);
    BOOST_TEST(cia::node_values(model, "a", network, 8) !=
               cia::node_values(model, "a", network, 7));

    const cia::network pair = cia::complete_network(2);
    model.set("a", state{1, 2}).set("b", 0.1).set("c", "1 / N");
    BOOST_TEST(cia::model_instance(model, pair).initial_state().to_vector() == (state{2, 4}));
    BOOST_TEST(cia::node_values(model, "b", pair)[0] == 0.1);
    BOOST_TEST(cia::node_values(model, "c", pair)[0] == 0.5);
    BOOST_TEST(throws("a has 2 values", [&] { return cia::model_instance(model, network); }));
    BOOST_TEST(throws("the nearest name is \"a\"", [&] { model.set("A", 1); }));
    BOOST_TEST(throws<cia::model_error>("the value of b:1:3", [&] { model.set("b", "1 2"); }));
}

BOOST_AUTO_TEST_CASE(resets_see_the_old_values_and_are_never_left_out) {
    cia::text_model model("param s = 0\nstate x = 0, y = 5\nx' = 1\ny' = 0\nnoise y = s\nwhen x > "
                          "0.5: x = y, y = x + sum(y[j])");
    const cia::model_instance run(model, cia::complete_network(2));
    auto x = run.initial_state();
    run.stepper().do_step(run.drift(), x, 0.0, 1.0);
    BOOST_TEST(x.to_vector() == (state{5, 6, 5, 6}));
    BOOST_TEST(throws("has resets", [&] { run.system(); }));
    BOOST_TEST(throws("has noise", [&] {
        cia::model_instance(model.set("s", 1), cia::complete_network(2)).system();
    }));
}

BOOST_AUTO_TEST_SUITE_END()
