#include "../support/truth.hpp"

#include <map>

namespace {

/// A value and its slope, each with a bound on what rounding may do to it, in roundings. It shares
/// no code with the library.
struct tracked {
    long double value = 0;
    long double slope = 0;
    long double doubt = 0;
    long double slope_doubt = 0;
};

tracked operator+(const tracked& a, const tracked& b) {
    return {a.value + b.value, a.slope + b.slope, a.doubt + b.doubt + std::abs(a.value + b.value),
            a.slope_doubt + b.slope_doubt + std::abs(a.slope) + std::abs(b.slope)};
}

tracked operator*(const tracked& a, const tracked& b) {
    const auto doubt = [](long double x, long double dx, long double y, long double dy) {
        return (std::abs(x) + dx) * (std::abs(y) + dy) - dx * dy;
    };
    return {a.value * b.value, a.slope * b.value + a.value * b.slope,
            doubt(a.value, a.doubt, b.value, b.doubt),
            doubt(a.slope, a.slope_doubt, b.value, b.doubt) +
                doubt(a.value, a.doubt, b.slope, b.slope_doubt)};
}

/// f(a), from f and its first two derivatives there. `floor` is an error that does not shrink with
/// f.
tracked chained(const tracked& a, long double f, long double df, long double ddf,
                long double floor = 0) {
    return {f, df * a.slope, std::abs(f) + floor + std::abs(df) * a.doubt,
            (std::abs(df) + floor) * (std::abs(a.slope) + a.slope_doubt) +
                std::abs(ddf * a.slope) * a.doubt};
}

tracked exactly(long double value) {
    return {value};
}

/// x, y, p and t, of the receiver and then of the sender.
using link_values = std::array<tracked, 8>;

struct random_formula {
    std::string text;
    std::function<tracked(const link_values&)> value;
};

class formula_source {
public:
    explicit formula_source(std::uint64_t seed) : engine_(seed) {}

    random_formula next(int depth) {
        if (depth == 0)
            return atom();
        const random_formula a = next(depth - 1);
        const random_formula b = next(static_cast<int>(engine_() % static_cast<unsigned>(depth)));
        const auto two = [&](const std::string& text, auto f) {
            return random_formula{text,
                                  [=](const link_values& v) { return f(a.value(v), b.value(v)); }};
        };
        const auto one = [&](const std::string& text, auto f) {
            return random_formula{
                text, [=](const link_values& v) { return f(a.value(v), a.value(v).value); }};
        };
        const std::string both = a.text + ", " + b.text + ")";
        switch (engine_() % 19) {
        case 0:
        case 1:
            return two("(" + a.text + " + " + b.text + ")", [](auto p, auto q) { return p + q; });
        case 2:
        case 3:
            return two("(" + a.text + " - " + b.text + ")",
                       [](auto p, auto q) { return p + exactly(-1) * q; });
        case 4:
        case 5:
        case 6:
            return two("(" + a.text + " * " + b.text + ")", [](auto p, auto q) { return p * q; });
        case 7:
            return two("(" + a.text + " / (2 + " + b.text + "^2))", [](auto p, auto q) {
                const tracked d = exactly(2) + q * q;
                return p *
                       chained(d, 1 / d.value, -std::pow(d.value, -2), 2 * std::pow(d.value, -3));
            });
        case 8:
            return one("sin(" + a.text + ")",
                       [](auto p, auto z) { return chained(p, std::sin(z), std::cos(z), 1, 1); });
        case 9:
            return one("cos(2 * " + a.text + ")", [](auto p, auto z) {
                return chained(p, std::cos(2 * z), -2 * std::sin(2 * z), 4, 2);
            });
        case 10:
            return one("exp(" + a.text + " / 8)", [](auto p, auto z) {
                return chained(p, std::exp(z / 8), std::exp(z / 8) / 8, std::exp(z / 8));
            });
        case 11:
            return one("tanh(" + a.text + ")", [](auto p, auto z) {
                return chained(p, std::tanh(z), std::pow(std::cosh(z), -2), 1, 1);
            });
        case 12:
            return one("(-" + a.text + "**3)",
                       [](auto p, auto) { return exactly(-1) * p * p * p; });
        case 13:
            return one("log(1 + " + a.text + "^2)", [](auto p, auto z) {
                return chained(p, std::log1p(z * z), 2 * z / (1 + z * z), 2, 1);
            });
        case 14:
            return one("sqrt(1 + " + a.text + "^2)", [](auto p, auto z) {
                return chained(p, std::hypot(1, z), z / std::hypot(1, z), 1);
            });
        case 15:
            return one("((3 + tan(sin(" + a.text + ")))^-0.3)", [](auto p, auto z) {
                const long double w = std::tan(std::sin(z));
                return chained(p, std::pow(3 + w, -0.3),
                               -0.3 * std::pow(3 + w, -0.3 - 1) * (1 + w * w) * std::cos(z), 3, 1);
            });
        case 16:
            return two("max(" + both, [](auto p, auto q) { return p.value > q.value ? p : q; });
        case 17:
            return two("(abs(" + a.text + ") * (" + b.text + " < 0.377))", [](auto p, auto q) {
                return exactly(q.value < 0.377 ? (p.value < 0 ? -1 : 1) : 0) * p;
            });
        default:
            return two("min(" + both, [](auto p, auto q) { return p.value < q.value ? p : q; });
        }
    }

private:
    random_formula atom() {
        const std::array<const char*, 7> names{"x", "y", "p", "t", "x[j]", "y[j]", "p[j]"};
        const std::size_t k = engine_() % 12;
        if (k < 7)
            return {names[k], [k](const link_values& v) { return v[k]; }};
        if (k == 7)
            return {"0.75", [](const link_values&) { return exactly(0.75); }};
        const std::size_t c = k % 2;
        return {std::string("(") + names[c + 4] + " - " + names[c] + ")",
                [c](const link_values& v) { return v[c + 4] + exactly(-1) * v[c]; }};
    }

    std::mt19937_64 engine_;
};

struct naive_case {
    matrix a;
    state x;
    state p;
    state direction;

    /// x' of node m, with the error that each link may have at least.
    tracked row(std::size_t m, const random_formula& g, bool is_mean, long double floor) const {
        tracked sum;
        for (std::size_t l = 0; l < p.size(); ++l)
            if (const double weight = a(static_cast<Eigen::Index>(m), static_cast<Eigen::Index>(l));
                weight != 0) {
                link_values v;
                for (const auto& [at, node] : {std::pair<std::size_t, std::size_t>(0, m), {4, l}}) {
                    for (std::size_t c = 0; c < 2; ++c)
                        v[at + c] = {x[2 * node + c], direction[2 * node + c]};
                    v[at + 2] = exactly(p[node]);
                    v[at + 3] = exactly(0.625);
                }
                const tracked link = exactly(weight) * g.value(v);
                sum = {sum.value + link.value, sum.slope + link.slope,
                       sum.doubt + link.doubt + floor, sum.slope_doubt + link.slope_doubt + floor};
            }
        const double strength = a.row(static_cast<Eigen::Index>(m)).cwiseAbs().sum();
        return exactly(!is_mean ? 1 : strength > 0 ? 1 / strength : 0) * sum;
    }

    /// Row by row, each against its own terms. Returns the description.
    std::string check(const cia::network& network, const random_formula& g, bool is_mean,
                      double tolerance, long double floor) const {
        cia::text_model model("param p = 0\nstate x = 0, y = 0\ny' = 0\nx' = " +
                              std::string(is_mean ? "mean(" : "sum(") + g.text + ")");
        const auto system = cia::model_instance(model.set("p", p), network,
                                                {0, tolerance, cia::summation::expansion})
                                .system();
        const bool is_fitted = system.describe().find("fitted") != std::string::npos;
        const state values = derivative(system, x, 0.625);
        state slopes(x.size());
        system.jacobian_times(x, direction, slopes, 0.625);
        double worst = 0;
        for (std::size_t m = 0; m < p.size(); ++m) {
            const tracked expected = row(m, g, is_mean, floor);
            const auto excess = [&](double found, long double wanted, long double doubt,
                                    double rounding) {
                const auto ratio = static_cast<double>(
                    found == wanted ? 0 : std::abs(found - wanted) / (rounding * doubt));
                worst = std::isnan(ratio) ? HUGE_VAL : std::max(worst, ratio);
            };
            excess(values[2 * m], expected.value, expected.doubt,
                   is_fitted ? 10 * tolerance : 2e-14);
            excess(slopes[2 * m], expected.slope, expected.slope_doubt,
                   is_fitted ? 1e3 * tolerance : 2e-14);
        }
        BOOST_TEST(worst <= 1, g.text << " by " << system.describe() << " is " << worst
                                      << " times too far off");
        return system.describe();
    }
};

std::string sums_of(const std::string& sum) {
    const cia::text_model model("param p = uniform(1, 2)\nstate x = 0, y = 0\ny' = 0\nx' = " + sum);
    return cia::model_instance(model, cia::complete_network(2000)).system().describe();
}

/// EXPR of x, for each value.
state values_of(const std::string& expression, const state& x) {
    const cia::text_model model("state x = 0\nx' = " + expression);
    return derivative(cia::model_instance(model, cia::ring_network(x.size(), 0)).system(), x);
}

} // namespace

BOOST_AUTO_TEST_SUITE(text_expressions)

BOOST_AUTO_TEST_CASE(random_sums_equal_a_naive_evaluation) {
    std::map<std::string, int> ways;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        const std::size_t size = seed % 50 == 0 ? 270 : 20 + seed % 17;
        naive_case given{
            random_matrix(size, seed, seed % 3 > 0, static_cast<weights>(seed % 3), seed % 5 == 0),
            uniform(2 * size, -1.2, 1.2, seed), uniform(size, 0.5, 1.5, seed + 1),
            uniform(2 * size, -1, 1, seed + 2)};
        const cia::network network =
            seed % 7 == 1
                ? cia::ring_network(size, 4)
                : cia::make_network(
                      given.a, cia::network_options{{}, static_cast<cia::plan_kind>(seed % 8)});
        given.a = dense_of(network);
        const random_formula g = formula_source(seed).next(1 + static_cast<int>(seed % 4));
        const std::string how = given.check(network, g, seed % 2 == 0, seed % 6 == 0 ? 1e-9 : 0, 1);
        for (const char* way : {"split exactly", "own centre", "fitted", "not split"})
            ways[way] += how.find(way) != std::string::npos ? 1 : 0;
    }
    for (const auto& [way, count] : ways)
        BOOST_TEST(count >= 3, way << " was tried " << count << " times");
}

// Three blocks that differ in scale and place, with no error allowed beyond a row's own terms.
BOOST_AUTO_TEST_CASE(differences_keep_their_digits_at_any_scale) {
    const cia::network blocks = cia::planted_network({150, 150, 150}, 0);
    const auto gap = [](const link_values& v) { return v[4] + exactly(-1) * v[0]; };
    const std::vector<random_formula> all{
        {"x[j] - x", gap},
        {"(x[j] - x)^3", [=](const link_values& v) { return gap(v) * gap(v) * gap(v); }},
        {"p[j] * (x - x[j])^2", [=](const link_values& v) { return v[6] * gap(v) * gap(v); }},
        {"exp(3 * (x[j] - x))", [=](const link_values& v) {
             const long double power = std::exp(3 * gap(v).value);
             return chained(gap(v), power, 3 * power, 9 * power);
         }}};
    for (const random_formula& g : all)
        for (const std::array<double, 3>& centres :
             {std::array{1e9, 1e9, 1e9}, {0.0, 1e-20, 0.0}, {0.0, 1e9, -1e4}}) {
            if (&g == all.data() && centres[2] < 0) // Degree 1 has one pivot for the whole network.
                continue;
            naive_case given{dense_of(blocks), uniform(900, -1, 1), uniform(450, 1, 2),
                             uniform(900, -1, 1, 2)};
            for (std::size_t i = 0; i < 900; ++i) {
                const double centre = centres[i / 300];
                given.x[i] = centre + given.x[i] * (centre == 0 ? (i < 300 ? 0 : 1)
                                                                : std::min(1.0, std::abs(centre)));
            }
            BOOST_TEST(given.check(blocks, g, false, 0, 0).find("split exactly") !=
                       std::string::npos);
        }
}

BOOST_AUTO_TEST_CASE(the_description_says_how_each_sum_is_split) {
    for (const auto& [sum, how] : std::vector<std::pair<std::string, std::string>>{
             {"sum(sin(x[j] - x - p))", "sum on line 4, split exactly, rank 2:"},
             {"mean(sin(x[j] - x) + cos(2 * (x - x[j]) + t))",
              "mean on line 4, split exactly, rank 4:"},
             {"sum(x[j] - x) * sum(y[j] - y)", "split exactly, rank 3:"},
             {"sum(x[j] * y + y[j] * y)", "split exactly, rank 1:"},
             {"sum(tanh(x[j]) / (p * y[j]))", "split exactly, rank 1:"},
             {"sum(2^(x[j] - y))", "split exactly, rank 1:"},
             {"sum(p[j] * y * tanh(x[j] - x))", "fitted to 1e-06, rank"},
             {"sum(exp(cos(x[j] - x)))", "fitted to 1e-06, rank 17:"},
             {"sum(abs(x[j] - x))", "a kernel of the distance times rank 1:"},
             {"sum(abs(x[j] - y))", "not split"},
             {"sum(1 / (x[j] - x))", "not split"}})
        BOOST_TEST(sums_of(sum).find(how) != std::string::npos, sum << ": " << sums_of(sum));
}

BOOST_AUTO_TEST_CASE(the_functions_are_right_on_all_numbers) {
    state x{0, -0.0, 1, -1, 709.7, 710, -745, -800, 1e-310, 1e308, HUGE_VAL, -HUGE_VAL, NAN};
    for (const double exponent : uniform(600, -40, 6.5))
        x.insert(x.end(), {std::exp(exponent), -std::exp(exponent), 1 + std::exp(exponent)});
    for (const auto& [text, f] : std::vector<std::pair<std::string, double (*)(double)>>{
             {"exp(x)", [](double v) { return std::exp(v); }},
             {"1 - exp(x)", [](double v) { return -std::expm1(v); }},
             {"exprel(x)",
              [](double v) { return v == 0          ? 1
                                    : v == HUGE_VAL ? v
                                                    : std::expm1(v) / v; }},
             {"log(x)", [](double v) { return std::log(v); }},
             {"tanh(x)", [](double v) { return std::tanh(v); }},
             {"x^0.1", [](double v) { return std::pow(v, 0.1); }},
             {"2^x", [](double v) { return std::exp2(v); }},
             {"-x^2^-1", [](double v) { return -std::sqrt(v); }},
             {"max(x, 1) + min(1, x) * (x >= 0)", [](double v) {
                  return std::isnan(v) ? v : std::max(v, 1.0) + std::min(v, 1.0) * (v >= 0 ? 1 : 0);
              }}}) {
        const state found = values_of(text, x);
        for (std::size_t i = 0; i < x.size(); ++i)
            if (const double wanted = f(x[i]);
                found[i] != wanted && !(std::isnan(wanted) && std::isnan(found[i])))
                BOOST_TEST(std::abs(found[i] - wanted) <= 1.5e-15 * std::abs(wanted) + 1e-320,
                           text << " at " << x[i] << " is " << found[i]);
    }
    BOOST_TEST(values_of("2^3^2 - 8 / 4 / 2 - -2^2 + N * (1 < 2) + cos(pi)", {0})[0] == 515);
}

BOOST_AUTO_TEST_CASE(a_model_runs_in_float_and_on_threads) {
    const cia::text_model model("param w = normal(0, 1)\nphase a = uniform(0, 6)\na' = w + "
                                "mean(sin(a[j] - a)) * exp(mean(a[j] - a) / 9)");
    const cia::network network = cia::planted_network({5000, 7001}, 6);
    const cia::model_instance wide(model, network);
    const cia::model_instance<float> narrow(model, network);
    const auto compute = [&] {
        return derivative(wide.system(), wide.initial_state().to_vector());
    };
    BOOST_TEST(ignores_threads(compute));
    BOOST_TEST(distance(compute(),
                        derivative(narrow.system(), narrow.initial_state().to_vector())) < 1e-5);
}

BOOST_AUTO_TEST_SUITE_END()
