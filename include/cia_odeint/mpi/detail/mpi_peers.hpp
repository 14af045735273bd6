#ifndef CIA_ODEINT_MPI_DETAIL_MPI_PEERS_HPP
#define CIA_ODEINT_MPI_DETAIL_MPI_PEERS_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/state/non_finite_error.hpp>

#include <boost/mpi/collectives.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/group.hpp>
#include <boost/serialization/string.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The ranks of a communicator, on a duplicate of it, so that no message meets one of the user's.
///
/// Every collective call begins by asking whether a rank has failed. A rank that fails answers that
/// question once, wherever the others are asking it, and so nobody waits for it.
class mpi_peers final : public distribution {
public:
    explicit mpi_peers(const boost::mpi::communicator& given)
        : world(given, boost::mpi::comm_duplicate) {}

    const boost::mpi::communicator world;
    std::vector<std::size_t> bounds{
        0};                         ///< Rank r has the positions from bounds[r] to bounds[r + 1].
    std::vector<std::size_t> names; ///< Of its own nodes; empty if they are their positions.
    std::size_t id = 0;
    mutable std::size_t bytes_received = 0;

    std::size_t rank() const { return static_cast<std::size_t>(world.rank()); }
    std::size_t count() const { return static_cast<std::size_t>(world.size()); }
    std::size_t first() const override { return bounds[rank()]; }
    std::size_t local_nodes() const { return bounds[rank() + 1] - first(); }
    std::size_t owner_of(std::size_t position) const {
        return static_cast<std::size_t>(std::upper_bound(bounds.begin(), bounds.end(), position) -
                                        bounds.begin() - 1);
    }

    /// Collective: each rank says how many nodes it has.
    void deal(std::size_t own) {
        require_node_count(own);
        check_others();
        boost::mpi::all_gather(world, own, bounds);
        bounds.insert(bounds.begin(), 0);
        std::partial_sum(bounds.begin(), bounds.end(), bounds.begin());
    }

    std::size_t total_nodes() const { return bounds.back(); }

    bool is_whole() const override { return false; }
    std::size_t deal_id() const override { return id; }
    std::size_t total(std::size_t /*here*/) const override { return total_nodes(); }
    std::size_t name_of(std::size_t node) const override {
        return names.empty() ? first() + node : names[node];
    }

    void sum(double* values, std::size_t size) const override { reduce(values, size, MPI_SUM); }
    void max(double* values, std::size_t size) const override { reduce(values, size, MPI_MAX); }

    /// Equal for communicators of the same processes in the same order.
    std::uint64_t members_id() const {
        std::vector<int> members(count());
        std::iota(members.begin(), members.end(), 0);
        std::vector<int> in_world(count());
        world.group().translate_ranks(members.begin(), members.end(),
                                      boost::mpi::communicator().group(), in_world.begin());
        std::uint64_t hash = 0;
        for (const int member : in_world)
            hash = random_bits(hash, static_cast<std::uint64_t>(member));
        return hash;
    }

    void together(function_ref<void()> work) const override {
        if (leader().inside_)
            return work();
        inside_ = true;
        enclosing_ = std::exchange(innermost(), this);
        const auto leave = [this] {
            inside_ = false;
            innermost() = enclosing_;
        };
        try {
            work();
            check_others();
        } catch (...) {
            leave();
            if (!std::exchange(agreed_, false))
                announce();
            throw;
        }
        leave();
    }

    void check_others() const override {
        const mpi_peers& asked = leader();
        if (const int failed = asked.first_failed(world.size()); failed < world.size()) {
            asked.agreed_ = asked.inside_;
            failure theirs;
            theirs.broadcast(asked.world, failed);
            theirs.raise();
        }
    }

private:
    /// An exception in a form that travels.
    struct failure {
        enum : int { other, invalid, domain, non_finite };
        int kind = other;
        double time = 0;
        std::string text = "an unknown exception";

        void broadcast(const boost::mpi::communicator& world, int root) {
            boost::mpi::broadcast(world, kind, root);
            boost::mpi::broadcast(world, time, root);
            boost::mpi::broadcast(world, text, root);
        }

        [[noreturn]] void raise() const {
            if (kind == invalid)
                throw std::invalid_argument(text);
            if (kind == domain)
                throw domain_error(text);
            if (kind == non_finite)
                throw non_finite_error(text, time);
            throw std::runtime_error(text);
        }
    };

    /// The last of the `together` calls that this thread is in.
    BOOST_SYMBOL_VISIBLE static const mpi_peers*& innermost() {
        thread_local const mpi_peers* running = nullptr;
        return running;
    }

    /// A failure is announced on the communicator whose `together` catches it. So the other
    /// networks on the same processes, such as further layers of a system, must ask there too.
    const mpi_peers& leader() const {
        for (const mpi_peers* open = innermost(); open != nullptr; open = open->enclosing_) {
            int relation = MPI_UNEQUAL;
            BOOST_MPI_CHECK_RESULT(MPI_Comm_compare, (world, open->world, &relation));
            if (relation == MPI_IDENT || relation == MPI_CONGRUENT)
                return *open;
        }
        return *this;
    }

    static failure present_failure() {
        try {
            throw;
        } catch (const non_finite_error& error) {
            return {failure::non_finite, error.time(), error.what()};
        } catch (const domain_error& error) {
            return {failure::domain, 0, error.what()};
        } catch (const std::invalid_argument& error) {
            return {failure::invalid, 0, error.what()};
        } catch (const std::exception& error) {
            return {failure::other, 0, error.what()};
        } catch (...) {
            return {};
        }
    }

    int first_failed(int own) const {
        return boost::mpi::all_reduce(world, own, boost::mpi::minimum<int>());
    }

    /// Of several ranks that fail at once, the lowest speaks for all.
    void announce() const {
        const int failed = first_failed(world.rank());
        failure cause = present_failure();
        cause.broadcast(world, failed);
        if (failed != world.rank())
            cause.raise();
    }

    void reduce(double* values, std::size_t size, MPI_Op operation) const {
        if (size == 0)
            return;
        check_others();
        BOOST_MPI_CHECK_RESULT(MPI_Allreduce, (MPI_IN_PLACE, values, static_cast<int>(size),
                                               MPI_DOUBLE, operation, world));
        bytes_received += count() > 1 ? sizeof(double) * size : 0;
    }

    mutable bool inside_ = false;
    mutable bool agreed_ = false;
    mutable const mpi_peers* enclosing_ = nullptr;
};

[[noreturn]] inline void fail_to_list() {
    fail("listing the links is not available on a distributed network");
}

/// Collective. Compares the low 52 bits of a number or a hash.
inline void require_same_everywhere(const mpi_peers& ranks, std::uint64_t value, const char* what) {
    const auto own = static_cast<double>(value % (std::uint64_t{1} << 52U));
    std::array<double, 2> ends{own, -own};
    ranks.max(ends.data(), ends.size());
    if (ends[0] != -ends[1])
        fail(what, " must be the same on all ranks");
}

/// Collective: sends `outgoing[r]` to rank r, and returns what each rank sent here.
template <class T>
std::vector<std::vector<T>> exchange_lists(const mpi_peers& ranks,
                                           std::vector<std::vector<T>> outgoing) {
    static_assert(std::is_trivially_copyable_v<T>);
    constexpr std::size_t piece = (std::size_t{1} << 30) / sizeof(T); // MPI counts in int.
    outgoing.resize(ranks.count());
    std::vector<std::size_t> sizes;
    sizes.reserve(outgoing.size());
    for (const std::vector<T>& list : outgoing)
        sizes.push_back(list.size());
    ranks.check_others();
    std::vector<std::size_t> expected;
    boost::mpi::all_to_all(ranks.world, sizes, expected);
    std::vector<std::vector<T>> incoming(ranks.count());
    incoming[ranks.rank()].swap(outgoing[ranks.rank()]);
    for (std::size_t r = 0; r < ranks.count(); ++r)
        incoming[r].resize(expected[r]);
    ranks.check_others();

    std::vector<boost::mpi::request> requests;
    for (std::size_t r = 0; r < ranks.count(); ++r) {
        const auto for_each_piece = [&](std::vector<T>& list, auto&& post) {
            for (std::size_t at = 0; r != ranks.rank() && at < list.size(); at += piece)
                requests.push_back(
                    post(reinterpret_cast<char*>(&list[at]),
                         static_cast<int>(sizeof(T) * std::min(piece, list.size() - at))));
        };
        for_each_piece(incoming[r], [&](char* bytes, int size) {
            return ranks.world.irecv(static_cast<int>(r), 0, bytes, size);
        });
        for_each_piece(outgoing[r], [&](const char* bytes, int size) {
            return ranks.world.isend(static_cast<int>(r), 0, bytes, size);
        });
    }
    for (boost::mpi::request& request : requests)
        request.wait();
    return incoming;
}

/// Collective: the root's list, on every rank.
template <class T>
std::vector<T> broadcast_list(const mpi_peers& ranks, const std::vector<T>& list,
                              std::size_t root) {
    return std::move(
        exchange_lists(ranks, std::vector(ranks.rank() == root ? ranks.count() : 0, list))[root]);
}

} // namespace cia_odeint::detail

#endif
