#ifndef CIA_ODEINT_MPI_MPI_STATE_HPP
#define CIA_ODEINT_MPI_MPI_STATE_HPP

#include <cia_odeint/state/detail/state_view.hpp>

#include <boost/mpi.hpp>
#include <boost/numeric/odeint.hpp>
#include <boost/numeric/odeint/external/mpi/mpi.hpp>

#include <functional>
#include <vector>

// Lets distributed systems take odeint's own `mpi_state<std::vector<Real>>`.
namespace cia_odeint::detail {

template <class Real>
using mpi_vector = boost::numeric::odeint::mpi_state<std::vector<Real>>;

template <class Real>
struct state_traits<mpi_vector<Real>> {
    static constexpr bool is_state = true;

    template <class Qualified>
    static auto view(Qualified& state) {
        auto result = view_of(state());
        result.is_share = true;
        return result;
    }
};

} // namespace cia_odeint::detail

// Odeint's versions leave a stepper's temporaries on MPI_COMM_WORLD, where a sub-communicator
// hangs.
namespace boost::numeric::odeint {

template <class Real>
struct same_size_impl<mpi_state<std::vector<Real>>, mpi_state<std::vector<Real>>> {
    static bool same_size(const mpi_state<std::vector<Real>>& state,
                          const mpi_state<std::vector<Real>>& model) {
        const bool same =
            state().size() == model().size() && MPI_Comm(state.world) == MPI_Comm(model.world);
        return boost::mpi::all_reduce(model.world, same, std::logical_and<bool>());
    }
};

template <class Real>
struct resize_impl<mpi_state<std::vector<Real>>, mpi_state<std::vector<Real>>> {
    static void resize(mpi_state<std::vector<Real>>& state,
                       const mpi_state<std::vector<Real>>& model) {
        state.world = model.world;
        state().resize(model().size());
    }
};

template <class Real>
struct copy_impl<mpi_state<std::vector<Real>>, mpi_state<std::vector<Real>>> {
    static void copy(const mpi_state<std::vector<Real>>& from, mpi_state<std::vector<Real>>& to) {
        to = from;
    }
};

} // namespace boost::numeric::odeint

#endif
