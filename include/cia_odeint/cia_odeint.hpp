#ifndef CIA_ODEINT_CIA_ODEINT_HPP
#define CIA_ODEINT_CIA_ODEINT_HPP

// Everything but the opt-in headers in io/, mpi/ and run/.

#include <cia_odeint/coupling/alignment.hpp>
#include <cia_odeint/coupling/bounded_confidence.hpp>
#include <cia_odeint/coupling/fit.hpp>
#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/coupling/higher_order.hpp>
#include <cia_odeint/coupling/polynomial_difference.hpp>
#include <cia_odeint/coupling/radial.hpp>
#include <cia_odeint/coupling/separable.hpp>
#include <cia_odeint/coupling/series.hpp>
#include <cia_odeint/coupling/vectorised.hpp>
#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/model/bornholdt_rohlf.hpp>
#include <cia_odeint/model/cucker_smale.hpp>
#include <cia_odeint/model/desai_zwanzig.hpp>
#include <cia_odeint/model/fitzhugh_nagumo.hpp>
#include <cia_odeint/model/hamiltonian_mean_field.hpp>
#include <cia_odeint/model/hegselmann_krause.hpp>
#include <cia_odeint/model/hopfield.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/model/kuramoto_harmonics.hpp>
#include <cia_odeint/model/kuramoto_higher_order.hpp>
#include <cia_odeint/model/kuramoto_inertia.hpp>
#include <cia_odeint/model/van_der_pol.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/blow_up.hpp>
#include <cia_odeint/network/compress_network.hpp>
#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/network/lattice_network.hpp>
#include <cia_odeint/network/low_rank_network.hpp>
#include <cia_odeint/network/make_network.hpp>
#include <cia_odeint/network/planted_network.hpp>
#include <cia_odeint/network/ring_network.hpp>
#include <cia_odeint/observe/order_parameter.hpp>
#include <cia_odeint/observe/order_recorder.hpp>
#include <cia_odeint/observe/safety_net.hpp>
#include <cia_odeint/partition/find_communities.hpp>
#include <cia_odeint/state/eigen.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>
#include <cia_odeint/stepper/extrapolation_stepper.hpp>
#include <cia_odeint/stepper/integrate_to.hpp>
#include <cia_odeint/stepper/integrate_until.hpp>
#include <cia_odeint/stepper/iterate.hpp>
#include <cia_odeint/stepper/rosenbrock4.hpp>
#include <cia_odeint/stepper/stochastic.hpp>
#include <cia_odeint/stepper/with_delays.hpp>
#include <cia_odeint/stepper/with_resets.hpp>
#include <cia_odeint/system/guarded.hpp>
#include <cia_odeint/system/jacobian.hpp>
#include <cia_odeint/system/linear_system.hpp>
#include <cia_odeint/system/network_system.hpp>
#include <cia_odeint/system/second_order_system.hpp>
#include <cia_odeint/text/model_instance.hpp>
#include <cia_odeint/text/suggestion.hpp>
#include <cia_odeint/text/text_function.hpp>
#include <cia_odeint/version.hpp>

// Programs rely on this header for these.
#include <Eigen/LU>
#include <boost/graph/adjacency_list.hpp>
#include <boost/numeric/odeint.hpp>
#include <boost/numeric/odeint/stepper/symplectic_rkn_sb3a_m4_mclachlan.hpp>

// Header-only programs on Eigen 3.4 rely on it for Eigen's FFT too, with its own back end.
#if !defined(CIA_ODEINT_COMPILED) && !EIGEN_VERSION_AT_LEAST(3, 4, 90) &&                          \
    !defined(EIGEN_FFTW_DEFAULT) && !defined(EIGEN_MKL_DEFAULT) &&                                 \
    !defined(EIGEN_POCKETFFT_DEFAULT) && __has_include(<unsupported/Eigen/FFT>)
#include <unsupported/Eigen/FFT>
#endif

#endif
