// Which sums keep their shortcuts, the rows that give them up, and the safety net.
#include "../support/truth.hpp"

#include <iomanip>
#include <regex>

BOOST_AUTO_TEST_SUITE(shortcuts)

/// sum(term) for nodes with these values of x, and how it was summed.
struct summed {
    state rows;
    std::string how;

    summed(const std::string& term, const cia::network& network, const state& x,
           double tolerance = 1e-6) {
        cia::text_model model("state x = 0\nx' = sum(" + term + ")");
        const cia::model_instance run(model.set("x", x), network, {0, tolerance});
        rows = derivative(run.system(), x);
        how = run.system().describe();
    }

    bool says(const char* part) const { return how.find(part) != std::string::npos; }
};

BOOST_AUTO_TEST_CASE(a_sine_of_any_multiple_keeps_the_digits_of_wound_up_phases) {
    const state x = uniform(200, 1e6, 1e6 + 0.3);
    for (const double factor : {6.283185307179586, 0.1, 1.5, 100.0}) {
        std::ostringstream term;
        term << std::setprecision(17) << "sin(" << factor << " * (x[j] - x))";
        const summed sum(term.str(), cia::complete_network(200), x);
        BOOST_TEST(sum.says("rank 2: 2 features"));
        const state right = scalar_sum(
            ring_matrix(200, 200), x,
            [&](double l, double m) { return std::sin(factor * (l - m)); },
            cia::normalisation::none);
        BOOST_TEST(distance(sum.rows, right) < 1e-12, factor);
    }
}

BOOST_AUTO_TEST_CASE(few_links_try_no_fit_in_two_quantities) {
    const cia::text_model model("state x = uniform(0, 0.01), v = uniform(0, 0.01)\nx' = 0\n"
                                "v' = sum(tanh((x[j] - x) + (v[j] - v)))");
    for (const std::size_t nodes : {40U, 2000U}) {
        const cia::model_instance run(model, cia::complete_network(nodes));
        derivative(run.system(), run.initial_state().to_vector());
        const std::string how = run.system().describe();
        BOOST_TEST(std::regex_search(how, std::regex("[0-9] links one by one")) == (nodes == 40),
                   how);
    }
}

BOOST_AUTO_TEST_CASE(smooth_couplings_stay_linear) {
    constexpr std::size_t size = 6000;
    const cia::network network = cia::planted_network({1000, 2000, 3000}, 10, 1);
    const state even = uniform(size, 0.01, 2);
    std::vector<state> all{even, even, even, even, state(size, 0.0), state(size, 0.7)};
    for (std::size_t m = 0; m < size; ++m) {
        all[1][m] = 0.3 + 1e-11 * even[m];
        all[2][m] = m % 1000 == 7 ? even[m] : 0;
    }
    all[3][11] = 1e7;
    for (const char* term :
         {"tanh(x[j] - x)", "x * x[j] / (5 + 0.9 * x + 0.1 * x[j])", "1 - exp(-3 * x * x[j])",
          "1 / (1 + exp(x - x[j])) - 0.5", "tanh(x[j] - x) + 0.1 * (x[j] - x)",
          "tanh(sin(x[j] - x))", "exp(cos(x[j] - x))", "tanh(sin(x[j] - x + 0.3)) - tanh(sin(0.3))",
          "sin(t + 1) * tanh(x[j] - x)", "(x[j] - x) / (1 + (x[j] - x)^2)", "(x[j] - x)^3",
          "x[j] - x"})
        for (std::size_t s = 0; s < all.size(); ++s) {
            const summed found(term, network, all[s]);
            std::smatch rows;
            std::regex_search(found.how, rows, std::regex("(\\d+) rows? went link by link"));
            BOOST_TEST_CONTEXT(term << " on state " << s << ": " << found.how) {
                BOOST_TEST((rows.empty() || std::stoi(rows[1]) <= 30));
                BOOST_TEST(!found.says("not split"));
                BOOST_TEST((!found.says("no affordable fit") || found.says("by series")));
                BOOST_TEST((!found.says("outliers") || s == 3));
            }
        }
}

BOOST_AUTO_TEST_CASE(a_sum_without_a_shortcut_says_why) {
    const cia::network network = cia::planted_network({300}, 0);
    const state x = uniform(300, 1, 2);
    BOOST_TEST(summed("max(x[j], 2 * x)", network, x).says("not split (it has a kink or a jump)"));
    BOOST_TEST(summed("tanh(x[j] * x * t)", network, x).says("reads the time"));
    BOOST_TEST(summed("1 / (x[j] - x)", network, x).says("no fit keeps the tolerance"));
    BOOST_TEST(summed("tanh(x[j] - x)", network, x, 0).says("a tolerance of 0 forbids"));
}

BOOST_AUTO_TEST_CASE(a_term_that_is_no_link_swamps_no_row) {
    state x(200, 0.0);
    x[0] = 45;
    const summed own("exp(x[j])", cia::planted_network({200}, 0), x);
    BOOST_TEST(std::abs(own.rows[0] - 199) < 1e-12);
    BOOST_TEST(own.says("1 row went link by link"));

    const auto grows =
        cia::separable_coupling([](double l) { return std::exp(l); }, [](double) { return 1.0; });
    for (const cia::network& network :
         {cia::planted_network({200}, 0), cia::ring_network(200, 40)}) {
        const double links = dense_of(network).row(0).sum();
        BOOST_TEST(derivative(coupled(network, grows, cia::normalisation::none), x)[0] == links);
        const auto delayed = cia::make_system(
            cia::make_dynamics([](double) { return 0.0; }),
            cia::couple(network, grows, cia::delay(2.0), 1.0, cia::normalisation::none));
        state later = x;
        cia::with_delays(odeint::euler<state>()).do_step(delayed, later, 0.0, 1.0);
        BOOST_TEST(std::abs(later[0] - 45 - links) < 1e-9);
    }
}

BOOST_AUTO_TEST_CASE(a_state_that_is_no_link_poisons_no_row) {
    matrix a = matrix::Ones(200, 200) - matrix::Identity(200, 200);
    a(0, 1) = 0;
    state x = uniform(200, 0, 1);
    x[1] = NAN;
    const cia::network network = cia::make_network(a);
    for (const auto& g : {cia::sine_coupling(), cia::diffusive_coupling(),
                          cia::polynomial_difference_coupling({0, 1, 0, 1})}) {
        const auto system = coupled(network, g);
        const state found = derivative(system, x);
        BOOST_TEST(std::abs(found[0] - derivative(cia::direct_sum(system), x)[0]) < 1e-13);
        BOOST_TEST(
            std::all_of(found.begin() + 1, found.end(), [](double v) { return std::isnan(v); }));
    }
}

BOOST_AUTO_TEST_CASE(repaired_rows_have_their_jacobian_and_ignore_threads) {
    const cia::network network = cia::planted_network({4000, 5000}, 6, 2);
    state x = uniform(9000, 0, 1);
    x[3] = x[8000] = 40;
    const state direction = uniform(9000, -1, 1, 5);
    for (const char* term : {"exp(x[j])", "exp(x[j] - x)"}) {
        const cia::model_instance run(
            cia::text_model(std::string("state x = 0\nx' = sum(") + term + ")"), network);
        BOOST_TEST(ignores_threads([&] { return derivative(run.system(), x); }));
        state fast(9000);
        state direct(9000);
        run.system().jacobian_times(x, direction, fast, 0.0);
        cia::direct_sum(run.system(), {3, 8000}).jacobian_times(x, direction, direct, 0.0);
        for (const std::size_t m : {3U, 8000U})
            BOOST_TEST(std::abs(fast[m] - direct[m]) <= 1e-10 * std::abs(direct[m]));
    }
}

BOOST_AUTO_TEST_CASE(fits_know_their_slopes_at_equal_and_at_tiny_states) {
    const cia::network network = cia::planted_network({400}, 0);
    const state direction = uniform(400, -1, 1, 5);
    for (const std::string term :
         {"tanh(x[j] - x + 0.5)", "1 / (1 + exp(x - x[j]))", "1 / (1 + x + 2 * x[j])",
          "exp(x * x[j] + x[j])", "tanh(x[j] - x)", "tanh(sin(x[j] - x))",
          "tanh(sin(x[j] - x + 0.3)) - tanh(sin(0.3))"})
        for (const state& x :
             {state(400, 0.0), state(400, 0.7), uniform(400, 0, 1e-9), uniform(400, 0, 1)}) {
            cia::text_model model("state x = 0\nx' = mean(" + term + ")");
            const auto system = cia::model_instance(model.set("x", x), network).system();
            state fast(400);
            state direct(400);
            system.jacobian_times(x, direction, fast, 0.0);
            BOOST_TEST_CONTEXT(term << " from " << x[0] << ": " << system.describe()) {
                BOOST_TEST(system.describe().find("no affordable") == std::string::npos);
                cia::direct_sum(system).jacobian_times(x, direction, direct, 0.0);
                BOOST_TEST(distance(fast, direct) <= 1e-3 * magnitude(direct));
            }
        }
}

BOOST_AUTO_TEST_CASE(a_start_at_zero_leaves_the_fit_for_later) {
    const cia::network network = cia::planted_network({1000}, 0);
    for (const std::string term : {"1 - 1 / (1 + x^2 + x[j]^2)", "tanh(x[j] - x) - (x[j] - x)"}) {
        const auto system =
            cia::model_instance(cia::text_model("state x = 0\nx' = sum(" + term + ")"), network)
                .system();
        BOOST_TEST(magnitude(derivative(system, state(1000, 0.0))) == 0);
        const state x = uniform(1000, 0, 1);
        BOOST_TEST(cia::check_sums(system, x, 0.0) == 64U);
        BOOST_TEST(system.describe().find("no affordable") == std::string::npos, system.describe());
    }
}

BOOST_AUTO_TEST_CASE(a_vectorised_callable_is_fitted_in_its_own_units) {
    const auto pull = [](auto l, auto m) {
        using std::tanh;
        return tanh((l - m) * 1e9);
    };
    const cia::network network = cia::planted_network({500}, 0);
    const state x = uniform(500, 0, 3e-9);
    const auto system =
        coupled(network, cia::make_coupling(cia::vectorised(pull)), cia::normalisation::none);
    const state found = derivative(system, x);
    BOOST_TEST(system.describe().find("last evaluation") == std::string::npos, system.describe());
    for (std::size_t m = 0; m < 500; ++m) {
        double sum = 0;
        double magnitude = 0;
        for (const double l : x) {
            sum += pull(l, x[m]);
            magnitude += std::abs(pull(l, x[m]));
        }
        BOOST_TEST(std::abs(found[m] - sum) <= 1e-6 * magnitude);
    }
}

/// It has the features of x_l - x_m, but its g differs where the receiver is beyond 1.
cia::coupling<> wrongly_expanded() {
    auto part = cia::detail::callable_part<1, double>(
        [](double l, double m) { return (l - m) * (m > 1 ? 1.001 : 1); });
    const cia::coupling<> right = cia::diffusive_coupling();
    part.features = cia::detail::access::data(right)[0].features;
    return cia::detail::to_coupling(part);
}

BOOST_AUTO_TEST_CASE(the_safety_net_catches_a_wrong_expansion) {
    const cia::network network = cia::planted_network({700, 800}, 4);
    const auto rises = cia::make_dynamics([](double x) { return x > 0.5 ? 1.0 : 0.0; });
    state start = uniform(1500, 0, 0.1);
    start[1234] = 0.6; // Only this node gets beyond 1, and not before t = 0.4.
    const auto run = [&](const cia::coupling<>& g, bool is_watched) {
        const auto system = cia::make_system(network, rises, g, 0.01);
        const cia::safety_net net(system, 20000);
        state x = start;
        if (is_watched)
            odeint::integrate_n_steps(odeint::euler<state>(), system, x, 0.0, 1e-4, 20000, net);
        else
            odeint::integrate_n_steps(odeint::euler<state>(), system, x, 0.0, 1e-4, 20000);
        if (is_watched) {
            BOOST_TEST(net.checks() > 2U);
            BOOST_TEST(net.checks() < 400U);
        }
        return x;
    };
    BOOST_TEST(run(cia::diffusive_coupling(), true) == run(cia::diffusive_coupling(), false));
    try {
        run(wrongly_expanded(), true);
        BOOST_ERROR("the safety net has let a wrong sum pass");
    } catch (const cia::sum_error& error) {
        const std::string text = error.what();
        BOOST_TEST(error.node() == 1234U);
        BOOST_TEST(text.find("sum number 1 is") != std::string::npos, text);
        BOOST_TEST(text.find("for node 1234,") != std::string::npos, text);
    }
    BOOST_TEST(cia::check_sums(coupled(network, wrongly_expanded()), start, 0.0) == 64U);
    start[1234] = 2;
    BOOST_CHECK_THROW(cia::check_sums(coupled(network, wrongly_expanded()), start, 0.0),
                      cia::sum_error);
}

BOOST_AUTO_TEST_SUITE_END()
