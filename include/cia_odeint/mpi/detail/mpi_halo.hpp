#ifndef CIA_ODEINT_MPI_DETAIL_MPI_HALO_HPP
#define CIA_ODEINT_MPI_DETAIL_MPI_HALO_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/mpi/detail/mpi_peers.hpp>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <exception>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Collects the positions that a rank needs from others, and then numbers them in order.
class ghost_list {
public:
    void add(std::size_t position) {
        if (positions_.size() == positions_.capacity() && positions_.size() > 2 * distinct_)
            tidy();
        positions_.push_back(position);
    }

    /// Comes between the last `add` and the first `number_of`.
    void finish() {
        tidy();
        while (!positions_.empty() && positions_.back() >> shift_ > positions_.size())
            ++shift_;
        starts_.assign(positions_.size() + 2, 0);
        for (const std::size_t position : positions_)
            ++starts_[(position >> shift_) + 1];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    }

    const std::vector<std::size_t>& positions() const { return positions_; }

    std::size_t number_of(std::size_t position) const {
        const node_index* bucket = &starts_[position >> shift_];
        const std::size_t* first = positions_.data();
        return static_cast<std::size_t>(
            std::lower_bound(first + bucket[0], first + bucket[1], position) - first);
    }

private:
    void tidy() {
        boost::sort::spreadsort::integer_sort(positions_.begin(), positions_.end());
        positions_.erase(std::unique(positions_.begin(), positions_.end()), positions_.end());
        distinct_ = positions_.size();
        require_node_count(distinct_);
    }

    std::vector<std::size_t> positions_;
    std::vector<node_index> starts_;
    std::size_t distinct_ = 0;
    unsigned shift_ = 0;
};

/// A planned exchange: each rank gets copies, its ghosts, of some rows of the others' tables.
/// Ghosts arrive in the order of their positions, and so rank by rank, straight into place.
class mpi_halo {
public:
    /// Collective.
    mpi_halo(std::shared_ptr<const mpi_peers> ranks, const ghost_list& wanted)
        : ranks_(std::move(ranks)), ghosts_(wanted.positions().size()) {
        std::vector<std::vector<node_index>> asked(ranks_->count());
        for (const std::size_t position : wanted.positions()) {
            const std::size_t owner = ranks_->owner_of(position);
            asked[owner].push_back(to_index(position - ranks_->bounds[owner]));
        }
        for (const std::vector<node_index>& rows : asked)
            incoming_.push_back(rows.size());
        for (const std::vector<node_index>& rows : exchange_lists(*ranks_, std::move(asked))) {
            outgoing_.push_back(rows.size());
            sent_.insert(sent_.end(), rows.begin(), rows.end());
        }
        requests_.reserve(2 * ranks_->count());
    }

    std::size_t ghosts() const { return ghosts_; }

    /// Collective. `meanwhile` runs while the rows travel.
    void exchange(const void* rows, std::size_t row_bytes, void* ghosts,
                  function_ref<void()> meanwhile) const {
        pack(static_cast<const char*>(rows), row_bytes);
        ranks_->check_others();
        MPI_Datatype row{};
        BOOST_MPI_CHECK_RESULT(MPI_Type_contiguous, (static_cast<int>(row_bytes), MPI_BYTE, &row));
        BOOST_MPI_CHECK_RESULT(MPI_Type_commit, (&row));
        requests_.clear();
        const auto post_all = [&](auto post, char* at, const std::vector<std::size_t>& counts) {
            for (std::size_t r = 0; r < counts.size(); at += row_bytes * counts[r++])
                if (counts[r] > 0)
                    BOOST_MPI_CHECK_RESULT(post, (at, static_cast<int>(counts[r]), row,
                                                  static_cast<int>(r), 1, ranks_->world,
                                                  &requests_.emplace_back()));
        };
        post_all(MPI_Irecv, static_cast<char*>(ghosts), incoming_);
        post_all(MPI_Isend, packed_.data(), outgoing_);
        std::exception_ptr error;
        try {
            meanwhile();
        } catch (...) { // The others are waiting for these messages first.
            error = std::current_exception();
        }
        BOOST_MPI_CHECK_RESULT(MPI_Waitall, (static_cast<int>(requests_.size()), requests_.data(),
                                             MPI_STATUSES_IGNORE));
        BOOST_MPI_CHECK_RESULT(MPI_Type_free, (&row));
        ranks_->bytes_received += ghosts_ * row_bytes;
        if (error)
            std::rethrow_exception(error);
    }

private:
    void pack(const char* rows, std::size_t row_bytes) const {
        char* packed = at_least(packed_, sent_.size() * row_bytes);
        parallel_ranges(sent_.size(), sent_.size(), [&](std::size_t first, std::size_t last) {
            const auto copy = [&, sent = sent_.data()](auto bytes) {
                for (std::size_t i = first; i < last; ++i)
                    std::memcpy(packed + i * bytes, rows + std::size_t{sent[i]} * bytes, bytes);
            };
            if (row_bytes == 16) // A size that is known here is copied without a call.
                copy(std::integral_constant<std::size_t, 16>());
            else if (row_bytes == 32)
                copy(std::integral_constant<std::size_t, 32>());
            else
                copy(row_bytes);
        });
    }

    std::shared_ptr<const mpi_peers> ranks_;
    std::size_t ghosts_;
    std::vector<std::size_t> incoming_; // Rows from each rank,
    std::vector<std::size_t> outgoing_; // and to it.
    std::vector<node_index> sent_;
    mutable buffer<char> packed_;
    mutable std::vector<MPI_Request> requests_;
};

} // namespace cia_odeint::detail

#endif
