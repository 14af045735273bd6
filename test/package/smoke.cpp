// A short run through each part of the core, for other compilers, processors and libraries.
// Eigen comes first, as it may for a user: the library must then be free of warnings on its own.
#include <Eigen/Core>
#if defined(CIA_ODEINT_SMOKE_FFT_BEFORE)
#include <unsupported/Eigen/FFT>
#endif

#include <cia_odeint/cia_odeint.hpp>
#if defined(CIA_ODEINT_SMOKE_IO)
#include <cia_odeint/io.hpp>
#endif

#if defined(CIA_ODEINT_SMOKE_FFT_AFTER) || defined(CIA_ODEINT_COMPILED)
#include <unsupported/Eigen/FFT>
#endif

#include <algorithm>
#include <cmath>
#include <complex>
#include <iostream>
#include <numeric>
#include <sstream>
#include <vector>

#if defined(CIA_ODEINT_SMOKE_EIGEN_5)
static_assert(EIGEN_MAJOR_VERSION == 5, "these are not the headers of Eigen 5");
#endif

namespace cia = cia_odeint;

// Its kernel is transformed before main, when other static objects may not be initialised yet.
const cia::network global_lattice = cia::lattice_network(
    {21, 20}, [](double r) { return 1 / r; }, {cia::boundary::periodic, cia::lattice_method::fft});

int main() {
    namespace odeint = boost::numeric::odeint;
    using own = cia::network_state<>;

    const cia::network network =
        cia::make_network(Eigen::MatrixXd(Eigen::MatrixXd::Ones(300, 300)));
    const auto fitted =
        cia::fit_fourier([](double l, double m) { return std::exp(std::sin(l - m)); }, 1e-9);
    const cia::text_model text_model("state x = 0\nx' = exprel(x) - tanh(mean(sin(x[j] - x))) + "
                                     "mean(max(x[j], x)) * log(2 + x^2)^0.3");
    double worst = 0;
    const auto note = [&](double error) {
        worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
    };
    for (const auto& system :
         {cia::model_instance(text_model, network).system(),
          cia::kuramoto(network, std::vector<double>(300)) + cia::couple(network, fitted),
          cia::cucker_smale(network, 1, 1, {}, 1e-9), cia::hegselmann_krause(network),
          cia::cucker_smale(network, 1, 1,
                            [](double square) { return std::max(0.0, 0.01 - square); }),
          cia::hopfield(cia::lattice_network({17, 19}, [](double r) { return 1 / r; },
                                             {cia::boundary::periodic, cia::lattice_method::fft})),
          cia::hopfield(global_lattice),
          cia::hopfield(network) +
              cia::couple(cia::ring_network(300, 20),
                          cia::polynomial_difference_coupling({0, 0, 0, 0.1}))}) {
        own fast = cia::make_state(system);
        for (std::size_t i = 0; i < fast.size(); ++i)
            fast[i] = std::sin(static_cast<double>(i));
        own direct = fast;
        const auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<own>>(1e-4, 1e-4);
        odeint::integrate_adaptive(stepper, system, fast, 0.0, 0.1, 0.1);
        odeint::integrate_adaptive(stepper, cia::direct_sum(system), direct, 0.0, 0.1, 0.1);
        for (std::size_t i = 0; i < fast.size(); ++i)
            note(std::abs(fast[i] - direct[i]));
    }

    boost::numeric::ublas::vector<double> x(2, 1.0);
    const auto decay = cia::hopfield(cia::ring_network(2, 0), 0);
    odeint::integrate_const(cia::rosenbrock4<>(), cia::with_jacobian(decay), x, 0.0, 1.0,
                            1.0 / 128);
    note(std::abs(x[0] - std::exp(-1)));

    std::vector<double> walk(40000); // With a variance of 1, give or take 0.007.
    cia::euler_maruyama<std::vector<double>>(1.0).do_step(
        cia::hopfield(cia::complete_network(walk.size())), walk, 0.0, 1.0);
    const double variance = std::inner_product(walk.begin(), walk.end(), walk.begin(), 0.0) / 40000;
    note(std::abs(variance - 1) - 0.03);
#if !defined(CIA_ODEINT_SMOKE_EIGEN_5) // That copy lacks the unsupported modules.
    // The program's own FFT works beside the library's, also where only the main header brings it.
    std::vector<std::complex<double>> waves;
    Eigen::FFT<double>().fwd(waves, std::vector<double>{0, 1, 0, 0});
    note(std::abs(waves[1] - std::complex<double>(0, -1)));
#elif !defined(__OPTIMIZE__)
    // Eigen 5's SVD has another interface. It would take long to optimise.
    const Eigen::MatrixXd product = Eigen::MatrixXd::Random(40, 2) * Eigen::MatrixXd::Random(2, 40);
    const cia::compressed_network compressed = cia::compress_network(product, 1e-10);
    note(compressed.rank == 2 ? compressed.error : 1);
#endif
#if defined(CIA_ODEINT_SMOKE_IO)
    std::istringstream text("source,target,weight\na,b,-1.25e-1\n");
    double weight = 0;
    cia::read_network(text, "text").for_each_link([&](std::size_t, std::size_t, double a) {
        weight = a;
    });
    note(std::abs(weight + 0.125));
#endif
    std::cout << "largest error: " << worst << '\n';
    return worst < 1e-8 ? 0 : 1;
}
