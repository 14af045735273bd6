// A program that uses what release 1.1 added to the public interface, and that builds against it.
// It keeps the promise that such programs go on working: add to it, and change nothing.
#include "expect.hpp"

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/io.hpp>

#include <sstream>

namespace released_1_1 {

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;
using state = std::vector<double>;
using dopri5 = odeint::runge_kutta_dopri5<state>;

// Later releases have these names too, but only behind headers of their own.
struct snapshot {};
int simulate(const cia::network_system<>& /*system*/) {
    return 1;
}
int sweep(const cia::network& /*network*/) {
    return 1;
}

state slope_of(const cia::network_system<>& system, const state& x, double t = 0) {
    state dxdt(system.size());
    system(x, dxdt, t);
    return dxdt;
}

cia::dynamics<double> still() {
    return cia::make_dynamics([](double) { return 0.0; });
}

/// A user's stepper, which takes only the library's systems.
struct own_euler {
    using state_type = state;
    using deriv_type = state;
    using value_type = double;
    using time_type = double;
    using stepper_category = odeint::stepper_tag;

    static void do_step(const cia::network_system<>& system, state& x, double t, double dt) {
        x[0] += dt * slope_of(system, x, t)[0];
    }
};

void networks() {
    using namespace cia_odeint; // NOLINT(google-build-using-namespace): users write this.
    lattice_options options;
    options.loops = self_loops::no;
    const network grid = lattice_network(
        {4, 5}, [](double r) { return r < 1.1 ? 1.0 : 0.0; }, options);
    EXPECT(near((grid * state(20, 1.0))[7], 4));
    EXPECT(near(slope_of(linear_system(grid), state(20, 0.5))[0], 2));
    EXPECT(simulate(linear_system(grid)) + sweep(grid) == 2);
    network_options planning;
    planning.expected_evaluations = 10;
    planning.seeks_communities = false;
    planning.partition.populations = false;
    EXPECT(make_network(Eigen::MatrixXd::Ones(3, 3), planning).size() == 3);
    EXPECT(
        block_network(node_partition::from_sizes({2, 2}), {}, block_options{}).summary().entries ==
        4);
    EXPECT(std::string(CIA_ODEINT_VERSION).size() >= 5);
}

void couplings() {
    const cia::network three = cia::complete_network(3);
    const state x{0, 0.5, 2};
    const auto none = cia::normalisation::none;
    const auto g = cia::make_coupling(
        cia::vectorised([](auto l, auto m) { return cia::math::tanh(l - m); }), 1e-9);
    EXPECT(near(slope_of(cia::make_system(three, still(), g, 1, none), x)[0],
                std::tanh(0.5) + std::tanh(2), 1e-8));
    const auto diffusion = cia::diffusive_coupling();
    EXPECT(
        near(slope_of(cia::make_system(three, still(), diffusion, state{2, 1, 1}, none), x)[0], 5));
    EXPECT(near(slope_of(cia::make_system(
                             three, still(), diffusion, [](double t) { return t; }, none),
                         x, 3)[0],
                7.5));
    const auto product = cia::make_system(
        cia::make_dynamics_with_sums([](double own, double sum) { return own * sum; }),
        cia::couple(three, diffusion, 1, none));
    EXPECT(near(slope_of(product, x)[2], -7));
    EXPECT(!product.describe().empty());
    const auto swarm = cia::radial_coupling(
        cia::space::periodic({10.0}), [](double) { return 2.0; }, diffusion, 1e-8);
    EXPECT(near(slope_of(cia::make_system(three, still(), swarm, 1, none), x)[0], 5, 1e-6));
    const auto drive =
        cia::separable_coupling([](double l) { return l; }, [](double) { return 1.0; });
    EXPECT(near(
        slope_of(cia::make_system(three, still(),
                                  drive.with_inputs({cia::node_input(state{1, 2, 4})}), 1, none),
                 x)[0],
        6));
}

void model_files() {
    const cia::network two = cia::complete_network(2);
    cia::text_model model(
        "param a = 1, b = 0\nstate x = 1\nx' = -a * x + b\nobserve m = average(x)", "decay");
    model.set("a", 2.0).set("b", "uniform(0, 0)").set("x", state{1, 3});
    EXPECT(model.parameters()[0].name == "a" && !model.states()[0].is_phase);
    EXPECT(model.observables().size() == 1 && !model.mentions_noise() && !model.reads_lengths());
    const cia::model_instance run(model, two, {1, 1e-8, cia::summation::automatic, nullptr});
    cia::network_state<> x = run.initial_state();
    using own_dopri5 = odeint::runge_kutta_dopri5<cia::network_state<>>;
    cia::integrate_to(odeint::make_controlled<own_dopri5>(1e-10, 1e-10), run.system(), x, 0.0, 1.0,
                      0.1);
    EXPECT(near(run.observe(x, 1.0)[0], 2 * std::exp(-2), 1e-8));
    EXPECT(cia::node_values(model, "x", two)[1] == 3);
    EXPECT(near(cia::text_function("2 * r", "r")(4), 8));
    EXPECT(cia::suggested_name("omga", {"omega", "K"}) == "omega");
    EXPECT(raises<cia::model_error>([] { cia::text_model("state x = 0\nx' = y"); }));

    const cia::model_instance firing(
        cia::text_model("state v = 0\nv' = 1\nnoise v = 0\nwhen v > 0.55: v = 0"), two);
    EXPECT(firing.has_resets() && !firing.has_noise());
    x = firing.initial_state();
    odeint::integrate_n_steps(firing.stepper(), firing.drift(), x, 0.0, 0.1, 8);
    EXPECT(near(x(0), 0.2));
    state v{0, 0};
    const cia::resetting_stepper<odeint::euler<state>> resetting =
        cia::with_resets(odeint::euler<state>(), firing.resets());
    odeint::integrate_n_steps(resetting, firing.drift(), v, 0.0, 0.1, 8);
    EXPECT(near(v[0], 0.2) && resetting.order() == 1);
    odeint::integrate_n_steps(cia::stochastic_heun<state>(firing.noise(), 1), firing.drift(), v,
                              0.0, 0.1, 1);
    odeint::integrate_n_steps(
        cia::stochastic_heun<state>(cia::stratonovich_noise(cia::make_system(two, still()))),
        firing.drift(), v, 0.0, 0.1, 1);
    odeint::integrate_n_steps(
        cia::euler_maruyama<state>(cia::ito_noise(cia::make_system(two, still()))), firing.drift(),
        v, 0.0, 0.1, 1);
    EXPECT(near(v[0], 0.5));
    cia::with_resets(own_euler(), firing.resets()).do_step(firing.drift(), v, 0, 0.1);
    cia::with_resets(cia::with_resets(cia::with_delays(odeint::euler<state>()), firing.resets()),
                     firing.resets())
        .do_step(firing.drift(), v, 0, 0.1);
    EXPECT(near(v[0], 0.1));
}

void delays() {
    const cia::network two = cia::complete_network(2);
    const auto lagging =
        cia::make_system(cia::make_dynamics_with_sums([](double, double past) { return -past; }),
                         cia::own_past(two, 1.0));
    const auto adaptive = cia::with_delays(odeint::make_controlled<dopri5>(1e-10, 1e-10), {1e-10});
    state x{1, 1};
    odeint::integrate_adaptive(adaptive, lagging, x, 0.0, 3.0, 0.1);
    EXPECT(lagging.has_delays() && near(x[0], -1.0 / 6, 1e-9) && adaptive.history().bytes() > 0);
    adaptive.history().restart();

    // Release 1.1 saved this history of that system at t = 1.5, after three of Heun's steps.
    const state saved{1, 1, 0.5, 1, 0, 1.5, 1.5, HUGE_VAL, 3, 2, 5,   -1,  -0.5, 0, 0.5,
                      1, 2, 2,   7, 1, 1,   1,   1,        1, 1, 0.5, 0.5, 0,    0};
    const cia::delay_history<double> history(cia::delay_options{0, nullptr, false, 0});
    history.restore(saved);
    x = {-0.375, -0.375};
    odeint::integrate_n_steps(cia::with_delays(cia::stochastic_heun<state>(0.0), history), lagging,
                              x, 1.5, 0.5, 1);
    EXPECT(near(x[0], -0.5) && !history.save().empty());

    const auto identity =
        cia::separable_coupling([](double l) { return l; }, [](double) { return 1.0; });
    const Eigen::MatrixXd lengths = Eigen::MatrixXd::Constant(2, 2, 2);
    EXPECT(cia::link_lengths(lengths)(0, 1) == 2);
    const auto keep = cia::make_system(two, cia::make_dynamics([](double own) { return own; }));
    for (const cia::delay& lag :
         {cia::delay(1), cia::delay::between_communities(Eigen::MatrixXd::Ones(1, 1)),
          cia::delay::from_lengths(lengths, 2),
          cia::delay::by_link([](std::size_t, std::size_t) { return 1.0; })}) {
        const auto system = cia::make_system(
            still(), cia::couple(two, identity, lag, -1, cia::normalisation::none));
        using rk4 = odeint::runge_kutta4<state>;
        state inner{1, 1};
        state outer{1, 1};
        odeint::integrate_n_steps(cia::with_delays(cia::with_resets(rk4(), keep)), system, inner,
                                  0.0, 0.25, 8);
        odeint::integrate_n_steps(cia::with_resets(cia::with_delays(rk4()), keep), system, outer,
                                  0.0, 0.25, 8);
        EXPECT(near(inner[0], -0.5) && near(outer[0], -0.5));
    }
}

void files() {
    std::istringstream edges("source,target,length\na,b,2\n");
    cia::read_options options;
    options.weight_name = "length";
    const cia::network_file file = cia::read_network(edges, "edges", options);
    EXPECT(cia::link_lengths(file)(0, 1) == 2);
    cia::html_report report("title", cia::complete_network(2));
    report.name_communities({"all"});
    report.add_equation("x' = -x");
    report.add_listing("state x = 0");
    report.add_matrix("matrix", {1, 0, 0, 1});
    report.add_image("image", cia::html_report::image{{0, 1, 2, 3}, 2});
    EXPECT(report.html().find("state x = 0") != std::string::npos);
}

} // namespace released_1_1

int main() {
    using namespace released_1_1;
    networks();
    couplings();
    model_files();
    delays();
    files();
    return failures() == 0 ? 0 : 1;
}
