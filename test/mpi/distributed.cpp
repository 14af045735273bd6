#define BOOST_TEST_MODULE distributed
#include <boost/test/included/unit_test.hpp>

#include "../support/truth.hpp"

#include <cia_odeint/mpi.hpp>
#include <cia_odeint/run.hpp>

namespace {

struct mpi_fixture {
    boost::mpi::environment environment{boost::mpi::threading::funneled};
};

BOOST_TEST_GLOBAL_FIXTURE(mpi_fixture);

using communicator = boost::mpi::communicator;
using own_state = cia::network_state<>;
using model = std::function<cia::network_system<>(const cia::network&, const state& omega)>;

state part_of(const state& whole, const cia::network& share) {
    const std::size_t width = whole.size() / cia::mpi::total_nodes(share);
    state part;
    for (const std::size_t node : cia::mpi::local_nodes(share))
        part.insert(part.end(), &whole[node * width], whole.data() + (node + 1) * width);
    return part;
}

void check_model(const cia::network& whole, const cia::network& share, const model& make,
                 double tolerance = 1e-13) {
    const state omega = uniform(whole.size(), -1, 1, 2);
    const auto serial = make(whole, omega);
    const auto system = make(share, part_of(omega, share));
    const state x = uniform(serial.size(), -3, 3);
    const state direction = uniform(serial.size(), -1, 1, 3);
    state expected = derivative(serial, x);
    const own_state own = cia::make_state(system, part_of(x, share));
    own_state result = own;
    system(own, result, 0);
    BOOST_TEST(distance(result.to_vector(), part_of(expected, share)) <=
               tolerance * (1 + magnitude(expected)));
    serial.jacobian_times(x, direction, expected, 0);
    system.jacobian_times(own, cia::make_state(system, part_of(direction, share)), result, 0);
    // On a few nodes the serial system calls g itself, whose slope is a central difference.
    const double slope_tolerance = whole.size() < 10 ? 1e-8 : 1000 * tolerance;
    BOOST_TEST(distance(result.to_vector(), part_of(expected, share)) <=
               slope_tolerance * (1 + magnitude(expected)));
}

void check_network(const cia::network& whole, const cia::network& share, bool has_strength = true) {
    check_model(whole, share, [](auto& n, auto& omega) { return cia::kuramoto(n, omega, 2, 0.3); });
    check_model(whole, share, [](auto& n, auto& omega) {
        return cia::kuramoto_harmonics(n, omega, {{1, 2, 3, 4, 5}, {}, 1});
    });
    check_model(whole, share,
                [](auto& n, auto& omega) { return cia::kuramoto_higher_order(n, omega); });
    check_model(whole, share, [&](auto& n, auto&) {
        return cia::fitzhugh_nagumo(
            n, 1, {}, has_strength ? cia::normalisation::in_strength : cia::normalisation::none);
    });
    check_model(whole, share, [](auto& n, auto&) {
        return coupled(n, cia::polynomial_difference_coupling({1, 0, 1, -0.5}));
    });
    const state theta = uniform(whole.size(), 0, 3);
    BOOST_TEST(std::abs(cia::order_parameter(share, part_of(theta, share)) -
                        cia::order_parameter(theta)) < 1e-14);
}

cia::network scattered(const communicator& world, const cia::network& whole) {
    const int root = world.size() - 1;
    return cia::mpi::scatter_network(
        world, world.rank() == root ? std::optional(whole) : std::nullopt, root);
}

template <class State>
auto dopri5() {
    return odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-9, 1e-9);
}

} // namespace

BOOST_AUTO_TEST_CASE(generated_networks_equal_the_serial_ones) {
    const communicator world;
    for (const std::vector<std::size_t>& sizes :
         std::vector<std::vector<std::size_t>>{{2}, {1, 0, 300, 700}})
        check_network(cia::planted_network(sizes, sizes.size() == 1 ? 0 : 4, 7),
                      cia::mpi::planted_network(world, sizes, sizes.size() == 1 ? 0 : 4, 7));
    check_model(cia::planted_network({60000, 90000}, 4, 7),
                cia::mpi::planted_network(world, {60000, 90000}, 4, 7),
                [](auto& n, auto& omega) { return cia::kuramoto(n, omega); });
    for (const auto& [nodes, reach] :
         {std::pair(4U, 1U), {1000U, 1U}, {1000U, 40U}, {1000U, 333U}, {1001U, 499U}, {9U, 4U}})
        check_network(cia::ring_network(nodes, reach), cia::mpi::ring_network(world, nodes, reach));
}

// One node is far from the others, so its row and those that lack it need other ranks' states.
BOOST_AUTO_TEST_CASE(each_row_keeps_the_promise_on_all_ranks) {
    const communicator world;
    state x = uniform(300, 0, 1);
    x[7] = 45;
    const std::vector<std::pair<cia::network, cia::network>> networks{
        {cia::planted_network({120, 180}, 4, 7),
         cia::mpi::planted_network(world, {120, 180}, 4, 7)},
        {cia::ring_network(300, 40), cia::mpi::ring_network(world, 300, 40)}};
    for (const auto& [whole, share] : networks)
        for (const std::string term :
             {"exp(x[j])", "exp(x[j] - x)", "1 / (1 + exp(20 * (x - x[j])))", "exp(x[j](t - 2))",
              "x[j] / (1 + (x[j] - x)^2)", "exp(sin(x[j](t - 2) - x))"}) {
            const auto rows = [&](const cia::network& links, const state& start, double tolerance,
                                  cia::summation method) {
                cia::text_model model("state x = 0, y = 0\nx' = 0\ny' = sum(" + term + ")");
                const cia::model_instance run(model.set("x", start), links, {0, tolerance, method});
                own_state both = run.initial_state();
                cia::with_delays(odeint::euler<own_state>()).do_step(run.drift(), both, 0.0, 1.0);
                return both.to_vector();
            };
            const state expected = part_of(rows(whole, x, 0, cia::summation::direct), share);
            const state found = rows(share, part_of(x, share), 1e-10, cia::summation::automatic);
            for (std::size_t i = 1; i < found.size(); i += 2)
                BOOST_TEST(std::abs(found[i] - expected[i]) <= 1e-10 * expected[i],
                           term << ", value " << i);
        }
}

BOOST_AUTO_TEST_CASE(a_model_file_draws_sums_and_observes_as_the_serial_one) {
    const cia::network whole = cia::planted_network({60, 90}, 4, 7);
    const cia::network share = cia::mpi::planted_network(communicator(), {60, 90}, 4, 7);
    const cia::text_model text("param lag = uniform(0, 1)\nphase x = normal(0, 1)\n"
                               "x' = tanh(mean(sin(x[j] - x - lag[j]))) * sum(abs(x[j]) * lag) / N"
                               " + mean(exp(sin(x[j] - x)))\nobserve o = average(x * sum(x[j]))");
    const cia::model_instance serial(text, whole, {3, 1e-12});
    const cia::model_instance own(text, share, {3, 1e-12});
    BOOST_TEST(own.initial_state().to_vector() ==
               part_of(serial.initial_state().to_vector(), share));
    BOOST_TEST(own.observe(own.initial_state(), 0)[0] ==
                   serial.observe(serial.initial_state(), 0)[0],
               boost::test_tools::tolerance(1e-12));
    check_model(whole, share,
                [&](auto& n, auto&) { return (&n == &whole ? serial : own).system(); });
    check_model(
        whole, share,
        [](auto& n, auto& omega) {
            const auto g = cia::sine_coupling().with_inputs({omega}) + cia::sine_coupling();
            return cia::make_system(
                cia::make_dynamics_with_sums([](double x, double u) { return x * u; }),
                cia::couple(n, g, omega));
        },
        1e-11);
}

BOOST_AUTO_TEST_CASE(delays_for_all_links_and_between_communities_span_the_ranks) {
    const cia::network whole = cia::planted_network({30, 50}, 4, 7);
    const cia::network share = cia::mpi::planted_network(communicator(), {30, 50}, 4, 7);
    const auto solved = [](const cia::network& network, const cia::delay& lag, const state& start) {
        const auto system = cia::make_system(cia::make_dynamics([](double) { return 1.0; }),
                                             cia::couple(network, cia::sine_coupling(), lag));
        own_state x = cia::make_state(system, start);
        cia::integrate_to(cia::with_delays(dopri5<own_state>(), {1e-9}), system, x, 0, 1, 0.1);
        return x.to_vector();
    };
    const state start = uniform(80, 0, 3);
    for (const cia::delay& lag :
         {cia::delay(0.4),
          cia::delay::between_communities((matrix(2, 2) << 0.3, 0.6, 0.9, 0.3).finished())})
        BOOST_TEST(distance(solved(share, lag, part_of(start, share)),
                            part_of(solved(whole, lag, start), share)) < 1e-8);
    BOOST_TEST(throws("a delay for each link", [&] {
        cia::couple(share, cia::sine_coupling(),
                    cia::delay::by_link([](auto, auto) { return 1.0; }));
    }));
}

BOOST_AUTO_TEST_CASE(own_rows_may_be_uneven_or_none) {
    const communicator world;
    const auto bound = [&](int rank) {
        return static_cast<std::size_t>(rank == world.size() ? 60 : std::max(0, rank - 1) * 7);
    };
    const std::size_t first = bound(world.rank());
    const std::size_t count = bound(world.rank() + 1) - first;
    matrix extra = random_matrix(60, 1, true, weights::few, true);
    std::vector<cia::correction> all;
    std::vector<cia::correction> own;
    for (std::size_t m = 0; m < 60; ++m)
        for (std::size_t l = 0; l < 60; ++l) {
            all.push_back({l, m, entry(extra, m, l)});
            if (m >= first && m < first + count)
                own.push_back(all.back());
        }
    const matrix between = (matrix(2, 2) << 1, -2, 0.5, 0).finished();
    const cia::network whole =
        cia::population_network(cia::node_partition::from_sizes({10, 45}, 5), between, all,
                                {cia::self_loops::no, cia::directedness::directed});
    const cia::network share = cia::mpi::population_network(world, count, {10, 45}, between, own);
    check_network(whole, share);
    check_model(
        whole, share, [](auto& n, auto&) { return cia::cucker_smale(n, 10, 2, {}, 1e-10); }, 1e-10);
    check_model(cia::make_network(extra), cia::mpi::block_network(world, count, {}, own),
                [](auto& n, auto&) { return cia::hegselmann_krause(n, 1, 2); });

    const matrix rows =
        extra.middleRows(static_cast<Eigen::Index>(first), static_cast<Eigen::Index>(count));
    check_network(cia::low_rank_network(extra.leftCols(3), extra.rightCols(3)),
                  cia::mpi::low_rank_network(world, rows.leftCols(3), rows.rightCols(3)), false);
    check_network(cia::low_rank_network(extra.leftCols(1), extra.rightCols(1)),
                  cia::mpi::low_rank_network(world, rows.leftCols(1), rows.rightCols(1)));
}

BOOST_AUTO_TEST_CASE(a_network_and_its_values_scatter_and_gather) {
    const communicator world;
    for (const cia::network& whole :
         {cia::make_network(random_matrix(200, 2, true, weights::few, true)),
          cia::make_network(random_matrix(3, 1)), cia::ring_network(50, 9),
          cia::annealed_network(uniform(50, 1, 5))}) {
        const cia::network share = scattered(world, whole);
        check_network(whole, share);
        const state x = uniform(2 * whole.size(), 0, 3);
        const state own = cia::mpi::scatter_values(share, world.rank() == 0 ? x : state());
        BOOST_TEST(own == part_of(x, share));
        BOOST_TEST(cia::mpi::gather_values(share, own) == (world.rank() == 0 ? x : state()));
        const auto expected = cia::community_order_parameters(whole, x);
        const auto found = cia::community_order_parameters(share, own);
        for (std::size_t c = 0; c < expected.size(); ++c)
            BOOST_TEST(std::abs(found.at(c) - expected[c]) < 1e-14);
    }
}

BOOST_AUTO_TEST_CASE(flocks_and_fits_span_the_ranks) {
    const cia::network whole = cia::planted_network({200, 400}, 4);
    const cia::network share = cia::mpi::planted_network(communicator(), {200, 400}, 4);
    check_model(
        whole, share,
        [](auto& n, auto&) {
            return cia::cucker_smale(n, 10, 1, cia::power_law{0.1, 0.5}, 1e-13);
        },
        1e-12);
    check_model(
        whole, share, [](auto& n, auto&) { return cia::cucker_smale(n); }, 1e-6);
    check_model(whole, share, [](auto& n, auto&) {
        return cia::cucker_smale(n, 10, 3, {}, cia::fourier_box{10, 2});
    });
    check_model(whole, share, [](auto& n, auto&) {
        return coupled(n, cia::fit_polynomial(
                              [](double l, double m) { return std::sin(l * m / 4); }, 0, 1, 1e-6));
    });
}

BOOST_AUTO_TEST_CASE(steppers_on_a_sub_communicator_follow_the_serial_run) {
    // The halves solve different problems, so a call on the whole world would hang.
    const int half = communicator().rank() % 2;
    const communicator world = communicator().split(half);
    const std::vector<std::size_t> sizes{30, 50 + 20 * static_cast<std::size_t>(half)};
    const cia::network whole = cia::planted_network(sizes, 3);
    const cia::network share = cia::mpi::planted_network(world, sizes, 3);
    const state omega = uniform(whole.size(), -1, 1, 2);
    const state start = uniform(whole.size(), 0, 6);
    const auto serial = cia::kuramoto(whole, omega, 3);
    const auto system = cia::kuramoto(share, part_of(omega, share), 3);
    const double end = 2 + half;
    const auto compare = [&](auto make_stepper) {
        own_state expected = cia::make_state(serial, start);
        own_state x = cia::make_state(system, part_of(start, share));
        BOOST_TEST(odeint::integrate_adaptive(make_stepper(), system, x, 0.0, end, 0.1) ==
                   odeint::integrate_adaptive(make_stepper(), serial, expected, 0.0, end, 0.1));
        BOOST_TEST(distance(x.to_vector(), part_of(expected.to_vector(), share)) < 1e-11);
        return x.to_vector();
    };
    compare([] { return odeint::runge_kutta4<own_state>(); });
    compare([] { return odeint::adams_bashforth_moulton<3, own_state>(); });
    compare([] { return cia::stochastic_heun<own_state>(0.5, 1); });
    const state adaptive = compare(dopri5<own_state>);

    odeint::mpi_state<state> theirs(world);
    theirs() = part_of(start, share);
    odeint::integrate_adaptive(dopri5<odeint::mpi_state<state>>(), system, theirs, 0.0, end, 0.1);
    BOOST_TEST(distance(theirs(), adaptive) < 1e-7);

    const auto swing = [&](const cia::network& network, const state& q) {
        const cia::hamiltonian_mean_field<> force(network, state(q.size()), 2);
        std::pair x(cia::make_state(force.force(), q), cia::make_state(force.force()));
        odeint::integrate_const(odeint::symplectic_rkn_sb3a_mclachlan<own_state>(), force, x, 0.0,
                                end, 0.1);
        return std::pair(x.first.to_vector(), force.energy(x.first, x.second));
    };
    const auto [expected, energy] = swing(whole, start);
    const auto [found, same_energy] = swing(share, part_of(start, share));
    BOOST_TEST(distance(found, part_of(expected, share)) + std::abs(energy - same_energy) < 1e-11);
}

BOOST_AUTO_TEST_CASE(an_error_on_one_rank_reaches_all) {
    const communicator world;
    const cia::network share = cia::mpi::planted_network(world, {40, 60}, 4);
    const auto nodes = cia::mpi::local_nodes(share);
    const auto failing = [&](const std::function<double(double)>& on_node_77) {
        return cia::make_system(share, cia::make_dynamics([=](double, double t, std::size_t m) {
                                    return nodes[m] == 77 ? on_node_77(t) : 0;
                                }),
                                cia::fit_polynomial([](double l, double m) { return l * m; }, -1, 1,
                                                    1e-6, cia::outside::fail));
    };
    const auto run = [&](const cia::network_system<>& system) {
        own_state x = cia::make_state(system);
        odeint::integrate_adaptive(dopri5<own_state>(), system, x, 0.0, 2.0, 0.1);
    };
    BOOST_TEST(throws<cia::non_finite_error>(
        "node 77 is nan", [&] { run(failing([](double t) { return t > 1 ? NAN : 0; })); }));
    BOOST_TEST(throws<cia::domain_error>("node 77 has the value",
                                         [&] { run(failing([](double) { return 1.0; })); }));
    BOOST_TEST(throws<std::runtime_error>("the user's own", [&] {
        run(failing([](double) -> double { throw std::runtime_error("the user's own"); }));
    }));
    const bool is_last = world.rank() + 1 == world.size();
    BOOST_TEST(throws("omega has",
                      [&] { cia::kuramoto(share, state(share.size() + (is_last ? 1 : 0))); }));
    BOOST_TEST(throws("0 -> 999", [&] {
        cia::mpi::block_network(world, 3, {},
                                std::vector<cia::correction>(is_last ? 1 : 0, {0, 999, 1}));
    }));
    BOOST_TEST(
        throws("no network to scatter", [&] { cia::mpi::scatter_network(world, std::nullopt); }));
    check_network(cia::planted_network({40, 60}, 4), share); // It still works.
}

BOOST_AUTO_TEST_CASE(an_error_reaches_all_layers) {
    const communicator world;
    const cia::network blocks = cia::mpi::planted_network(world, {40, 60}, 4);
    const cia::network ring = cia::mpi::ring_network(world, 100, 3);
    const auto fails = std::make_shared<bool>(world.rank() + 1 == world.size());
    const auto f = cia::make_dynamics(
        [fails](double) { return *fails ? throw std::runtime_error("my own") : 0.0; });
    const auto system = cia::make_system(f, cia::couple(blocks, cia::sine_coupling()) +
                                                cia::couple(ring, cia::diffusive_coupling()));
    const own_state x = cia::make_state(system);
    own_state dxdt = x;
    BOOST_TEST(throws<std::runtime_error>("my own", [&] { system(x, dxdt, 0); }));
    *fails = false;
    system(x, dxdt, 0);
    BOOST_TEST(magnitude(dxdt.to_vector()) == 0);
}

BOOST_AUTO_TEST_CASE(errors_stay_local_across_ranks) {
    const communicator world;
    state x(600); // A large state, then zeros, then small states.
    x[20] = 1e15;
    for (std::size_t m = 400; m < 600; ++m)
        x[m] = 1e-15 * std::sin(static_cast<double>(m));
    const auto check = [&](const cia::network& whole, const cia::network& share) {
        const matrix a = dense_of(whole);
        for (const double cubic : {0.0, 1.0}) {
            const auto g = [=](double l, double m) { return l - m + cubic * std::pow(l - m, 3); };
            const auto size = [&](double l, double m) { return std::abs(l) + std::abs(g(l, m)); };
            const auto system =
                coupled(share, cia::polynomial_difference_coupling({0, 1, 0, cubic}));
            own_state found = cia::make_state(system);
            system(cia::make_state(system, part_of(x, share)), found, 0);
            const state expected = part_of(scalar_sum(a, x, g), share);
            const state sizes = part_of(scalar_sum(a, x, size), share);
            for (std::size_t m = 0; m < expected.size(); ++m)
                BOOST_TEST(std::abs(found(m) - expected[m]) <= 1e-13 * sizes[m]);
        }
    };
    for (const std::size_t reach : {2U, 30U, 170U})
        check(cia::ring_network(600, reach), cia::mpi::ring_network(world, 600, reach));
    check(cia::planted_network({150, 200, 250}, 0),
          cia::mpi::planted_network(world, {150, 200, 250}, 0));

    const auto steep = [](double d) { return std::sinh(d); };
    const cia::network share = cia::mpi::planted_network(world, {150, 450}, 0);
    const auto fitted = coupled(share, cia::fit_polynomial_difference(steep, 2, 1e-6));
    own_state dxdt = cia::make_state(fitted);
    BOOST_TEST(throws<cia::domain_error>("node 20 has the value", [&] {
        fitted(cia::make_state(fitted, part_of(x, share)), dxdt, 0);
    }));
}

BOOST_AUTO_TEST_CASE(whole_runs_and_sweeps_equal_those_of_one_process) {
    const communicator world;
    const cia::network whole = cia::planted_network({15, 25}, 2, 3);
    const cia::network share = scattered(world, whole);
    const std::string pulsed = "param c = 1, at = uniform(0, 2)\nstate x = uniform(0, 1), y = 0\n"
                               "y' = x^2 + (t > at) * (t < at + 0.001) * 1000\n"
                               "observe total = average(y)\nx' = -x + c * ";
    const std::vector<std::pair<cia::any_model, std::string>> runs{
        {cia::any_model::built_in("kuramoto"), "dopri5"},
        {cia::any_model::built_in("kuramoto-inertia"), "verlet"},
        {cia::any_model::built_in("bornholdt-rohlf"), ""},
        {cia::text_model(pulsed + "mean(tanh(x[j](t - 0.3)))"), "dopri5"},
        {cia::text_model(pulsed + "mean(x[j])"), "bulirsch-stoer"},
        {cia::text_model(pulsed + "mean(x[j](t - 0.25))\nnoise x = 0.1\nwhen x > 0.8: x = 0"),
         "heun"}};
    cia::model_options options;
    options.seed = 5;
    options.observes_communities = true;
    for (const auto& [any, stepper] : runs)
        BOOST_TEST_CONTEXT(any.equations()) {
            const cia::run_settings settings{0.6, stepper};
            const auto serial = cia::simulate(any.on(whole, options), settings);
            const cia::run_system system = any.on(share, options);
            int left = world.rank() == 0 ? 2 : 1000000; // One process stops them all.
            cia::run_hooks stopping;
            stopping.should_stop = [&] { return left-- == 0; };
            const auto stopped = cia::simulate(system, settings, stopping);
            BOOST_TEST(!stopped.has_finished);
            const auto result = cia::simulate(system, settings, {}, &stopped.end);
            BOOST_TEST(distance(result.x.to_vector(), part_of(serial.x.to_vector(), share)) < 1e-7);
            BOOST_TEST(distance(result.samples, serial.samples) < 1e-7);
        }
    const cia::study plan{{{"c", {1, -1}}}, cia::continuation::there};
    const auto table = [&](const cia::network& links) {
        return cia::sweep(runs.back().first, links, plan, {0.5, "", 0.01}).table.values;
    };
    BOOST_TEST(distance(table(share), table(whole)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(what_is_not_covered_is_refused) {
    const communicator world;
    const cia::network share = cia::mpi::planted_network(world, {40, 60}, 4);
    const auto system = cia::kuramoto(share, state(share.size()));
    BOOST_TEST(throws("not available on a distributed", [&] { cia::hegselmann_krause(share); }));
    BOOST_TEST(throws("not available on a distributed",
                      [&] { cia::cucker_smale(cia::mpi::ring_network(world, 50, 2)); }));
    BOOST_TEST(throws("not available on a distributed", [&] { cia::direct_sum(system); }));
    BOOST_TEST(throws("make_state", [&] { derivative(system, state(share.size())); }));
    BOOST_TEST(throws("same nodes", [&] {
        return system + cia::couple(cia::complete_network(share.size()), cia::sine_coupling());
    }));
}
