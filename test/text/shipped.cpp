#include "../support/truth.hpp"

#include <cia_odeint/io/read_network.hpp>

namespace {

constexpr double circle = 6.283185307179586;

cia::text_model shipped(const std::string& name) {
    return cia::read_model(CIA_ODEINT_SOURCE_DIR "/example/models/" + name + ".model");
}

state advanced(const cia::network_system<>& system, state x, double time) {
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-10, 1e-10), system, x, 0.0,
        time, 0.01);
    return x;
}

state state_at(const cia::text_model& model, const cia::network& network, double time) {
    const cia::model_instance run(model, network);
    return advanced(run.system(), run.initial_state().to_vector(), time);
}

/// The first observable, after each fixed step from the time `from` on.
state observed(const cia::text_model& model, const cia::network& network, double from, double to,
               double dt) {
    const cia::model_instance run(model, network);
    state values;
    auto x = run.initial_state();
    odeint::integrate_const(run.stepper(), run.drift(), x, 0.0, to, dt,
                            [&](const auto& now, double t) {
                                if (t >= from)
                                    values.push_back(run.observe(now, t)[0]);
                            });
    return values;
}

double mean_of(const state& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Over a time in which the start no longer matters.
double epidemic_growth(const cia::network& network, double beta, double time) {
    const cia::model_instance run(shipped("sis").set("beta", beta).set("x", 1e-9), network);
    const state early = advanced(run.system(), run.initial_state().to_vector(), time);
    return std::log(mean_of(advanced(run.system(), early, time)) / mean_of(early)) / time;
}

bool has_shared_networks() {
    return std::filesystem::exists(CIA_ODEINT_SHARED_DIR "/networks/facebook_combined.txt.gz");
}

} // namespace

BOOST_AUTO_TEST_SUITE(shipped_models)

BOOST_AUTO_TEST_CASE(sis_has_its_threshold) {
    matrix star = zeros(50); // Its largest eigenvalue is 7.
    star.row(0).tail(49).setOnes();
    star.col(0).tail(49).setOnes();
    for (const double excess : {-0.02, 0.02})
        BOOST_TEST(std::abs(epidemic_growth(cia::make_network(star), (1 + excess) / 7, 8) -
                            excess) < 2e-3);
}

BOOST_AUTO_TEST_CASE(sis_has_its_threshold_on_facebook,
                     *boost::unit_test::precondition([](auto) { return has_shared_networks(); })) {
    const cia::network_options quick{{cia::partition_objective::corrections, 1, 0, 0, 0},
                                     cia::plan_kind::plain};
    const cia::network network = cia::make_network(
        cia::read_network(CIA_ODEINT_SHARED_DIR "/networks/facebook_combined.txt.gz"), quick);
    for (const double excess : {-0.005, 0.005})
        BOOST_TEST(std::abs(epidemic_growth(network, (1 + excess) / 162.374, 40) - excess) < 1e-3);
}

BOOST_AUTO_TEST_CASE(lotka_volterra_finds_the_linear_solution) {
    const matrix a = random_matrix(30, 1, true, weights::any);
    const state x = state_at(shipped("lotka-volterra").set("K", 0.05), cia::make_network(a), 60);
    const state input = scalar_sum(
        a, x, [](double l, double) { return l; }, cia::normalisation::none);
    for (std::size_t m = 0; m < 30; ++m) {
        BOOST_TEST(x[m] > 0.1);
        BOOST_TEST(std::abs(x[m] - 0.05 * input[m] - 1) < 1e-8);
    }
}

// A mode of the Laplacian decays at |a| + K lambda, and holds the power sigma^2 over that.
BOOST_AUTO_TEST_CASE(stuart_landau_has_the_variance_of_the_linear_theory) {
    double expected = 0;
    for (int k = 0; k < 200; ++k)
        expected += 1e-4 / (0.5 + 0.3 * (2 - 2 * std::cos(circle * k / 200))) / 200;
    const auto model = shipped("stuart-landau").set("a", -0.5).set("K", 0.3).set("sigma", 0.01);
    BOOST_TEST(mean_of(observed(model, cia::ring_network(200, 1), 15, 150, 0.05)) == expected,
               boost::test_tools::tolerance(0.025));
}

BOOST_AUTO_TEST_CASE(wilson_cowan_in_step_is_one_node) {
    const state all = state_at(shipped("wilson-cowan").set("E", 0.05).set("P", 1).set("K", 0.1),
                               cia::ring_network(20, 3), 100);
    state one{0.05, 0};
    double highest = 0;
    const auto alone = [&](const state& u, state& change, double) {
        const auto sigmoid = [](double input) { return 1 / (1 + std::exp(-1.5 * (input - 3))); };
        change = {(-u[0] + (1 - u[0]) * sigmoid(16.6 * u[0] - 12 * u[1] + 1)) / 2.5,
                  (-u[1] + (1 - u[1]) * sigmoid(15 * u[0] - 3 * u[1])) / 3.75};
        highest = std::max(highest, u[0]);
    };
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-11, 1e-11), alone, one, 0.0,
        100.0, 0.01);
    BOOST_TEST(distance(state{all[38], all[39]}, one) < 1e-7);
    BOOST_TEST(highest > 0.2);
}

BOOST_AUTO_TEST_CASE(jansen_rit_has_an_alpha_rhythm) {
    const state potential =
        observed(shipped("jansen-rit"), cia::complete_network(1), 1000, 4000, 0.5);
    const double middle = mean_of(potential);
    double rises = 0;
    for (std::size_t i = 1; i < potential.size(); ++i)
        rises += potential[i - 1] < middle && potential[i] >= middle ? 1 : 0;
    BOOST_TEST(std::abs(rises / 3 - 11) < 0.5);
}

BOOST_AUTO_TEST_CASE(wong_wang_is_smooth_where_z_is_zero) {
    for (const double z : {0.0, 1e-17, -1e-12, 1e-3, -0.05}) {
        auto model = shipped("wong-wang").set("current", (0.108 + z) / 0.27);
        const auto system = cia::model_instance(model, cia::complete_network(1)).system();
        const double rate = std::abs(z) < 1e-9 ? 1.0 / 154 + z / 2 : z / (1 - std::exp(-154 * z));
        BOOST_TEST(derivative(system, state{0})[0] == 0.641 * rate,
                   boost::test_tools::tolerance(1e-13));
        BOOST_TEST(jacobian_error(system, state{0}) < 1e-7);
    }
}

// At rest, the equations of Montbrio, Pazo and Roxin give v = -1 / (2 pi r) and
// v^2 + eta + J r = (pi r)^2. The finite peak adds about 2 r / peak to the rate.
BOOST_AUTO_TEST_CASE(integrate_and_fire_neurons_have_the_mean_field_rate) {
    double rate = 1;
    for (int round = 0; round < 200; ++round)
        rate = std::sqrt(std::pow(circle * rate, -2) + 1 + 4 * rate) / (circle / 2);
    state eta(500);
    for (std::size_t m = 0; m < 500; ++m)
        eta[m] = 1 + std::tan(circle / 2 * (static_cast<double>(m + 1) / 501 - 0.5));
    const auto model = shipped("quadratic-integrate-and-fire").set("eta", eta).set("J", 4);
    BOOST_TEST(mean_of(observed(model, cia::complete_network(500, cia::self_loops::yes), 5, 12,
                                0.001)) == rate,
               boost::test_tools::tolerance(0.04));
}

BOOST_AUTO_TEST_CASE(the_swing_equation_locks_on_the_power_flow) {
    const cia::network grid = cia::ring_network(6, 1);
    const state power{0.5, -0.2, 0.3, -0.7, 0.2, -0.1};
    const state x = state_at(shipped("swing")
                                 .set("power", power)
                                 .set("inertia", uniform(6, 0.5, 1))
                                 .set("damping", uniform(6, 1, 2, 2)),
                             grid, 100);
    const state flow = dense_sum(
        dense_of(grid), x, [](auto l, auto m, auto) { return std::sin(m[0] - l[0]); },
        cia::normalisation::none);
    for (std::size_t m = 0; m < 6; ++m)
        BOOST_TEST(std::abs(flow[2 * m] - power[m]) + std::abs(x[2 * m + 1]) < 1e-8);
}

// In step and at rest, the virial of the forces gives a mean distance of 1 / (1 + J).
BOOST_AUTO_TEST_CASE(swarmalators_settle_into_a_static_disc) {
    constexpr std::size_t size = 60;
    const state x = state_at(shipped("swarmalators"), cia::complete_network(size), 150);
    const matrix all = dense_of(cia::complete_network(size));
    const state gaps = dense_sum(
        all, x, [](auto l, auto m, auto) { return std::hypot(l[0] - m[0], l[1] - m[1]); },
        cia::normalisation::in_strength);
    BOOST_TEST(mean_of(gaps) == 1 / 1.1, boost::test_tools::tolerance(1e-4));
    BOOST_TEST(std::abs(cia::order_parameter(cia::complete_network(size), x, {2, 1})) > 1 - 1e-9);
    std::complex<double> centre;
    std::complex<double> square;
    for (std::size_t m = 0; m < size; ++m) {
        centre += std::complex(x[3 * m], x[3 * m + 1]) / double{size};
        square += std::pow(std::complex(x[3 * m], x[3 * m + 1]), 2) / double{size};
    }
    BOOST_TEST(std::abs(square - centre * centre) < 0.01); // It is round.
}

// The master stability function is negative for K lambda from about 0.14 to 4.5.
BOOST_AUTO_TEST_CASE(rossler_oscillators_agree_within_a_window_of_strengths) {
    const auto gap = [](double scaled) {
        const state x =
            state_at(shipped("rossler").set("K", scaled / 2), cia::complete_network(2), 300);
        return std::abs(x[0] - x[3]) + std::abs(x[1] - x[4]);
    };
    BOOST_TEST(gap(0.02) > 1e-2);
    BOOST_TEST(gap(1) < 1e-7);
}

// A wave on a ring, for which mean() has the eigenvalue cos k - 1, grows as the dispersion relation
// says.
BOOST_AUTO_TEST_CASE(turing_patterns_grow_by_the_dispersion_relation) {
    for (const double waves : {1.0, 7.0}) {
        state u(20);
        for (std::size_t m = 0; m < 20; ++m)
            u[m] = 3 + 1e-7 * std::cos(circle * waves * static_cast<double>(m) / 20);
        const double eigenvalue = std::cos(circle * waves / 20) - 1;
        const double first = 8 + 2 * eigenvalue;
        const double second = -9 + 20 * eigenvalue;
        const std::complex<double> root =
            std::sqrt(std::complex<double>(std::pow(first - second, 2) / 4 - 81));
        const double growth = (first + second) / 2 + root.real();
        const double gain = // The first entry of the exponential of the wave's matrix.
            std::exp((first + second) / 2) *
            (std::cosh(root) + (first - second) / 2 * std::sinh(root) / root).real();
        const state x = state_at(shipped("turing").set("u", u), cia::ring_network(20, 1), 1);
        BOOST_TEST(std::abs((x[0] - 3) / 1e-7 / gain - 1) < 1e-2);
        BOOST_TEST((growth > 0) == (waves > 1));
    }
}

BOOST_AUTO_TEST_SUITE_END()
