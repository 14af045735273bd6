// The promise of doc/accuracy.md for model files, row by row, against a direct sum in long double.
// CIA_ODEINT_SEEDS=FIRST:LAST runs other seeds than the first.
#include "../support/truth.hpp"
#include "formula.hpp"
#include "literature.hpp"

#include <cstdio>
#include <map>
#include <regex>

BOOST_AUTO_TEST_SUITE(promised_rows)

using truth::exact;
using truth::quantities;

class dice {
public:
    explicit dice(std::uint64_t seed) : engine_(seed) {}

    std::size_t below(std::size_t bound) { return engine_() % bound; }
    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
    }

    template <class T>
    T one_of(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

private:
    std::mt19937_64 engine_;
};

std::string random_term(dice& random, int depth) {
    if (depth == 0)
        return random.one_of(
            {"d", "d", "e", "x", "x[j]", "x[j]", "y", "y[j]", "p", "p[j]", "0.7", "2"});
    const std::string a = random_term(random, depth - 1);
    const std::string b = random_term(random, static_cast<int>(random.below(2)) * (depth - 1));
    return random.one_of<std::string>({"(" + a + " + " + b + ")", "(" + a + " - " + b + ")",
                                       "(" + a + " * " + b + ")", "(" + a + " * " + b + ")",
                                       "(" + a + " / (1 + " + b + "^2))", "(" + a + "^2)",
                                       "tanh(" + a + ")", "exp(" + a + ")", "(exp(" + a + ") - 1)",
                                       "sin(" + a + ")", "log(1 + " + a + "^2)"});
}

/// With the states measured in this unit.
std::string in_units(std::string term, double unit) {
    std::array<char, 40> digits{};
    std::snprintf(digits.data(), digits.size(), "%.17g", unit);
    const std::string over = unit == 1 ? ")" : std::string(" / ") + digits.data() + ")";
    term = std::regex_replace(term, std::regex(R"(\b[xy]\b(\[j\])?)"), "($&" + over);
    term = std::regex_replace(term, std::regex(R"(\bd\b)"), "((x[j] - x)" + over);
    return std::regex_replace(term, std::regex(R"(\be\b)"), "((y[j] - y)" + over);
}

struct given_network {
    std::string name;
    cia::network network;
    matrix a;
};

/// Blocks of a third of the nodes, with holes and links between them, and with isolated nodes.
matrix random_blocks(dice& random, std::size_t size) {
    const bool is_weighted = random.below(3) == 0;
    const std::size_t holes = random.one_of<std::size_t>({0, 1, 10});
    const std::size_t bridges = random.one_of<std::size_t>({0, 0, 2});
    matrix a = zeros(size);
    for (std::size_t m = 0; m < size; ++m)
        for (std::size_t l = 0; l < m; ++l) {
            const bool is_inside = 3 * m / size == 3 * l / size;
            if (m % 97 != 50 && l % 97 != 50 &&
                (random.below(100) < (is_inside ? 100 - holes : bridges)))
                entry(a, m, l) = entry(a, l, m) = !is_weighted            ? 1
                                                  : random.below(30) == 0 ? random.between(-2, 2)
                                                                          : 0.3;
        }
    return a;
}

given_network random_network(dice& random) {
    const std::size_t size = 130 + random.below(150);
    const auto known = [](const char* name, const cia::network& network) {
        return given_network{name, network, dense_of(network)};
    };
    switch (random.below(8)) {
    case 0:
        return known("complete", cia::planted_network({size}, 0));
    case 1:
        return known("ring", cia::ring_network(size, random.one_of<std::size_t>({3, 20, 50})));
    case 2:
        return known("planted",
                     cia::planted_network({size / 3, size - size / 3}, 4, random.below(99)));
    default:
        using kind = cia::plan_kind;
        cia::network_options options;
        options.plan = random.one_of({kind::automatic, kind::communities, kind::communities,
                                      kind::blocks, kind::shared_sums, kind::dense, kind::plain});
        const matrix a = random_blocks(random, size);
        return {std::string("blocks as ") + to_string(options.plan), cia::make_network(a, options),
                a};
    }
}

/// One quantity of all nodes, in one of the shapes that runs pass through.
state random_values(dice& random, std::size_t size, bool is_positive, std::string& shape) {
    const double spread = random.one_of({0.01, 0.3, 1.0, 1.0, 4.0});
    const double centre = random.one_of({0.0, 0.0, 0.3, -2.0, 40.0});
    const std::size_t kind = random.below(9);
    shape += std::array{" even",     " outliers", " zeros", " seeds", " synchrony",
                        " clusters", " decades",  " twins", " equal"}[kind];
    state x(size);
    const double tiny = random.one_of({0.0, 1e-13, 1e-7, 1e-3});
    for (std::size_t m = 0; m < size; ++m) {
        const double u = random.between(-spread, spread);
        const std::size_t third = 3 * m / size;
        x[m] = kind == 2                  ? (third == 1 || random.below(3) == 0 ? 0 : u)
               : kind == 3                ? (random.below(80) == 0 ? u : 0)
               : kind == 4                ? centre + 1e-7 * u
               : kind == 5                ? spread * static_cast<double>(third) + tiny * u
               : kind == 6                ? u * std::pow(10.0, random.between(-25, 0))
               : kind == 7 && m % 40 == 1 ? x[m - 1] + tiny
               : kind == 8                ? centre
                                          : centre + u;
    }
    for (std::size_t left = kind == 1 ? 1 + random.below(3) : 0; left > 0; --left)
        x[random.below(size)] = centre + random.one_of({6.0, -12.0, 45.0, -75.0, 600.0, 1e9});
    for (double& value : x)
        value = is_positive ? std::abs(value) : value;
    return x;
}

bool has(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}

/// One term on one network, through three states in a row.
class trial {
public:
    trial(const truth::known_term& term, std::uint64_t seed)
        : random_(seed), links_(random_network(random_)), size_(links_.network.size()),
          is_positive_(term.needs_positive_states),
          unit_(random_.one_of({1.0, 1.0, 1e-9, 1e-3, 1e6})),
          tolerance_(random_.one_of({1e-6, 1e-6, 1e-3, 1e-9})),
          text_(in_units(std::string("(") + term.text + ") * (" + term.factor + ")", unit_)),
          g_(text_), kernel_(in_units(term.text, unit_)), factor_(in_units(term.factor, unit_)),
          nodes_(size_) {}

    /// Counts the rows by the way in which they were summed.
    void run(std::map<std::string, std::size_t>& ways) {
        cia::text_model model("param p = 1\nstate x = 0, y = 0\ny' = 0\nx' = sum(" + text_ + ")");
        const state p = uniform(size_, 0.5, 2, random_.below(999));
        for (std::size_t m = 0; m < size_; ++m)
            nodes_[m][2] = p[m];
        move();
        model.set("p", p).set("x", column(0)).set("y", column(1));
        const cia::model_instance run(model, links_.network,
                                      {0, tolerance_, cia::summation::expansion});
        for (int turn = 0; turn < 3; ++turn, move()) {
            state x;
            for (const quantities& one : nodes_)
                x.insert(x.end(), {one[0], one[1]});
            const state found = derivative(run.system(), x);
            const std::string how = run.system().describe();
            BOOST_TEST_CONTEXT(text_ << " on " << links_.name << ", state " << turn << ":" << shape_
                                     << ", to " << tolerance_ << "\n"
                                     << how) {
                const std::size_t rows = check_rows(found, how);
                BOOST_CHECK_NO_THROW(cia::check_sums(run.system(), x, 0.0, 32));
                for (const char* way :
                     {"split exactly", "own centre", "fitted", "kernel", "not split"})
                    ways[way] += has(how, way) && !has(how, "at the last evaluation no") ? rows : 0;
                ways["repaired"] += has(how, "went link by link") ? 1U : 0U;
            }
        }
    }

private:
    state column(std::size_t c) const {
        state values;
        for (const quantities& one : nodes_)
            values.push_back(one[c]);
        return values;
    }

    void move() {
        shape_.clear();
        for (std::size_t c = 0; c < 2; ++c) {
            const state values = random_values(random_, size_, is_positive_, shape_);
            for (std::size_t m = 0; m < size_; ++m)
                nodes_[m][c] = unit_ * values[m];
        }
    }

    /// The tolerance of a tree counts h at its usual size, here its mean over all nodes.
    exact tree_size(std::size_t m) const {
        exact kernel = 0;
        exact usual = 0;
        for (std::size_t l = 0; l < size_; ++l) {
            if (const double a = weight(m, l); a != 0)
                kernel += std::abs(a * kernel_(nodes_[l], nodes_[m]).value);
            usual += std::abs(factor_(nodes_[l], nodes_[m]).value) / static_cast<exact>(size_);
        }
        return kernel * usual;
    }

    double weight(std::size_t m, std::size_t l) const {
        return links_.a(static_cast<Eigen::Index>(m), static_cast<Eigen::Index>(l));
    }

    /// Returns the number of rows whose terms are all finite.
    std::size_t check_rows(const state& found, const std::string& how) const {
        constexpr exact rounding = 1024 * 0x1p-52L;
        const bool is_fitted = has(how, "fitted");
        const bool is_tree = has(how, "kernel") || has(how, "by series") || has(how, "by cells");
        const bool is_split = has(how, "split exactly") || is_tree;
        // As in log(1 + u) for a tiny u, where the library's u is the better value.
        const bool may_round_to_zero = std::regex_search(text_, std::regex("exp|log|sqrt"));
        std::size_t checked = 0;
        for (std::size_t m = 0; m < size_; ++m) {
            exact sum = 0;
            exact magnitude = 0;
            exact written = 0;
            for (std::size_t l = 0; l < size_; ++l)
                if (const double a = weight(m, l); a != 0) {
                    const truth::rounded term = g_(nodes_[l], nodes_[m]);
                    sum += a * term.value;
                    magnitude += std::abs(a * term.value);
                    written += std::abs(a) * (is_split ? term.products : term.written);
                }
            if (!std::isfinite(sum))
                continue;
            ++checked;
            const exact error = std::abs(found[2 * m] - sum);
            exact allowed =
                1e-220L + rounding * written + (is_fitted || is_tree ? tolerance_ * magnitude : 0);
            if (is_tree && error > allowed)
                allowed += tolerance_ * tree_size(m);
            if (is_fitted && !is_tree && magnitude == 0 && !may_round_to_zero)
                allowed = 0;
            if (!std::isfinite(found[2 * m]) || error > allowed) {
                BOOST_ERROR("node " << m << " at " << nodes_[m][0] << ", " << nodes_[m][1]
                                    << " has " << found[2 * m] << " for " << sum << ", off by "
                                    << error << " of " << allowed);
                break;
            }
        }
        return checked;
    }

    dice random_;
    given_network links_;
    std::size_t size_;
    bool is_positive_;
    double unit_;
    double tolerance_;
    std::string text_;
    truth::formula g_;
    truth::formula kernel_;
    truth::formula factor_;
    std::vector<quantities> nodes_;
    std::string shape_;
};

BOOST_AUTO_TEST_CASE(each_row_keeps_the_promise) {
    static_assert(sizeof(exact) > sizeof(double));
    unsigned first = 0;
    unsigned last = 0;
    if (const char* seeds = std::getenv("CIA_ODEINT_SEEDS"))
        BOOST_REQUIRE(std::sscanf(seeds, "%u:%u", &first, &last) == 2);
    std::map<std::string, std::size_t> ways;
    for (std::uint64_t seed = first; seed <= last; ++seed)
        for (std::size_t k = 0; k < 3 * truth::literature.size(); ++k)
            BOOST_TEST_CONTEXT("seed " << seed << ", trial " << k) {
                dice random(seed << 32U | k);
                const std::string drawn = random_term(random, 1 + static_cast<int>(k % 3));
                trial(k < 2 * truth::literature.size() ? truth::literature[k / 2]
                                                       : truth::known_term{drawn.c_str()},
                      random.below(1U << 30U))
                    .run(ways);
            }
    for (const auto& [way, count] : ways) {
        BOOST_TEST_MESSAGE(way << ": " << count);
        BOOST_TEST(count >= (way == "repaired" ? 20U : 1000U),
                   way << " was tried " << count << " times");
    }
}

BOOST_AUTO_TEST_SUITE_END()
