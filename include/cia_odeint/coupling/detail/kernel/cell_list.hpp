#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_CELL_LIST_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_CELL_LIST_HPP

#include <cia_odeint/coupling/detail/kernel/point_set.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/detail/typical_state.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

// A cell list finds the pairs of points within a reach. Space is cut into cubes as wide as the
// reach, so a point's partners lie in the 3^d cubes round it. The points there are its candidates,
// and each is tested by its distance. Nothing is approximated. A counting sort by cube takes O(N),
// and the search one test for each candidate. At an even density, the share of candidates that pass
// is 2/3 on a line, 35% in a plane and 16% in space.
//
// The cube (i, j, k) has the key i + a j + b k, modulo about the number of points. So a row of
// cubes is adjacent in memory, and strays or distant clusters take no room. Cubes that share a key
// only add candidates.
namespace cia_odeint::detail {

/// The senders within reach of some receivers, by their slots in a cell list. The squares
/// are filled up to a whole vector.
struct near_pairs {
    std::vector<node_index> receivers;
    std::vector<std::size_t> ends; ///< Of each one's pairs.
    buffer<node_index> slots;
    buffer<double> squares;
    std::size_t count = 0;

    void clear() {
        receivers.clear();
        ends.clear();
        count = 0;
    }
};

class cell_list {
public:
    /// The point in each slot.
    std::vector<node_index> points;

    void sort(const point_set& set, double reach) {
        set_ = &set;
        reach_ = reach;
        std::size_t keys = 256;
        while (keys < set.size())
            keys *= 2;
        mask_ = keys - 1;
        const auto stride = [&](double share) {
            return static_cast<std::size_t>(share * to_double(keys)) | 1U;
        };
        strides_ = {1, stride(0.5698402910), stride(0.7548776662)}; // Far from any simple ratio.
        find_keys();
        starts_.assign(keys + 2, 0);
        for (const node_index key : keys_)
            ++starts_[key + 2];
        double crowding = 0;
        for (std::size_t key = 2; key < keys + 2; ++key) {
            crowding += to_double(starts_[key]) * to_double(starts_[key]);
            starts_[key] += starts_[key - 1];
        }
        candidates_ = crowding / to_double(set.size()) * std::pow(3.0, to_double(set.dimension));
        points.resize(set.size());
        for (std::size_t point = 0; point < set.size(); ++point)
            points[starts_[keys_[point] + 1]++] = to_index(point);
    }

    /// About the number of candidates that a point has.
    double candidates() const { return candidates_; }

    /// Calls `use(pairs, thread)` until each receiver has come once. Returns the number of pairs.
    double for_each_batch(function_ref<void(const near_pairs&, std::size_t)> use) {
        const point_set& set = *set_;
        pitch_ = padded(set.size() + vector::size);
        at_least(places_, set.dimension * pitch_);
        parallel_for(
            tile_count(set.size()), set.threads, [&](std::size_t t, std::size_t /*thread*/) {
                for (std::size_t slot = t * tile_size;
                     slot < std::min(set.size(), (t + 1) * tile_size); ++slot)
                    for (std::size_t a = 0; a < set.dimension; ++a)
                        places_[a * pitch_ + slot] =
                            points[slot] < set.first_sender() ? HUGE_VAL : set.row(points[slot])[a];
            });
        at_least(thread_spaces_, set.threads);
        for (thread_space& own : thread_spaces_)
            own.total = 0;
        parallel_for(
            tile_count(set.size()), set.threads,
            [&](std::size_t t, std::size_t thread) {
                const auto flush = [&] { use(thread_spaces_[thread].found, thread); };
                (this->*(set.dimension == 1   ? &cell_list::search<1>
                         : set.dimension == 2 ? &cell_list::search<2>
                                              : &cell_list::search<3>))(
                    t * tile_size, std::min(set.size(), (t + 1) * tile_size),
                    thread_spaces_[thread], flush);
            },
            schedule::on_demand);
        return std::accumulate(thread_spaces_.begin(), thread_spaces_.end(), 0.0,
                               [](double sum, const thread_space& own) { return sum + own.total; });
    }

private:
    using vector = batch<double>;
    using slot_vector = plain_vector<node_index, vector::size>::type;

    struct alignas(64) thread_space {
        buffer<double> held; // The candidates: a row for each axis.
        buffer<node_index> slots;
        std::size_t own_cell = 0; // Where those of the receivers' key begin.
        std::size_t pitch = 0;
        std::size_t count = 0;
        near_pairs found;
        double total = 0;
    };

    void find_keys() {
        const point_set& set = *set_;
        constexpr double furthest = 0x1p30; // In cubes. Up to there, rounding is within the margin.
        const double scale = 1 / (reach_ * (1 + 1e-6));
        std::array<double, 3> origin{};
        const node_sample sample(0, set.size());
        for (std::size_t a = 0; a < set.dimension; ++a)
            origin[a] = sample.median([&](std::size_t point) { return set.row(point)[a]; });
        keys_.resize(set.size());
        parallel_for(
            tile_count(set.size()), set.threads, [&](std::size_t t, std::size_t /*thread*/) {
                for (std::size_t point = t * tile_size;
                     point < std::min(set.size(), (t + 1) * tile_size); ++point) {
                    std::size_t key = 0;
                    for (std::size_t a = 0; a < set.dimension; ++a) {
                        const double place = (set.row(point)[a] - origin[a]) * scale + furthest;
                        key += strides_[a] * static_cast<std::size_t>(static_cast<std::int64_t>(
                                                 place > 0 ? std::min(place, 2 * furthest) : 0));
                    }
                    keys_[point] = static_cast<node_index>(key & mask_);
                }
            });
    }

    /// Copies the senders of the cubes round one key.
    template <std::size_t Dimension>
    void hold_candidates(std::size_t key, thread_space& own) const {
        constexpr std::size_t rows = Dimension == 1 ? 1 : Dimension == 2 ? 3 : 9;
        std::array<std::array<node_index, 2>, 2 * rows> runs;
        std::size_t used = 0;
        std::size_t total = 0;
        for (std::size_t row = 0; row < rows; ++row) {
            const std::size_t first = (key - 1 + (Dimension > 1 ? (row % 3 - 1) * strides_[1] : 0) +
                                       (Dimension > 2 ? (row / 3 - 1) * strides_[2] : 0)) &
                                      mask_;
            if (row == rows / 2)
                own.own_cell = total + starts_[first + 1] - starts_[first];
            runs[used++] = {starts_[first], starts_[std::min(first + 3, mask_ + 1)]};
            total += runs[used - 1][1] - runs[used - 1][0];
            if (first + 2 > mask_) {
                runs[used++] = {0, starts_[first + 2 - mask_]};
                total += runs[used - 1][1];
            }
        }
        const std::size_t pitch = own.pitch = padded(total + vector::size) + vector::size;
        double* to = at_least(own.held, Dimension * pitch);
        node_index* slots = at_least(own.slots, pitch);
        const std::size_t place_pitch = pitch_;
        const double* places = places_.data();
        for (std::size_t run = 0; run < used; ++run) {
            const auto [from, end] = runs[run];
            node_index i = 0;
            do { // Even for an empty run, which is easier to predict.
                for (std::size_t a = 0; a < Dimension; ++a)
                    vector::load_unaligned(places + a * place_pitch + from + i)
                        .store_unaligned(to + a * pitch + i);
                const slot_vector next =
                    lane_numbers(std::make_index_sequence<vector::size>()) + (from + i);
                std::memcpy(slots + i, &next, sizeof next);
            } while (from + (i += vector::size) < end);
            to += end - from;
            slots += end - from;
        }
        for (std::size_t a = 0; a < Dimension; ++a)
            vector(HUGE_VAL).store_unaligned(to + a * pitch);
        std::fill_n(slots, vector::size, 0);
        own.count = total;
    }

    template <std::size_t... K>
    static slot_vector lane_numbers(std::index_sequence<K...> /*lanes*/) {
        return slot_vector{K...};
    }

    /// A distance that is NaN counts as near, so that it shows in the result. `held_at` is the
    /// receiver's own place among the candidates.
    template <std::size_t Dimension>
    void add_near(std::size_t slot, std::size_t held_at, thread_space& own) const {
        near_pairs& found = own.found;
        double* squares = at_least(found.squares, found.count + own.pitch);
        node_index* slots = at_least(found.slots, found.squares.size());
        std::array<vector, Dimension> place;
        for (std::size_t a = 0; a < Dimension; ++a)
            place[a] = vector(set_->receivers_send ? places_[a * pitch_ + slot]
                                                   : set_->row(points[slot])[a]);
        const vector limit(std::min(reach_ * reach_, std::numeric_limits<double>::max()));
        const double* held = own.held.data();
        const node_index* labels = own.slots.data();
        const std::size_t pitch = own.pitch;
        const double itself = std::exchange(own.held[held_at], HUGE_VAL);
        std::size_t count = found.count;
        for (std::size_t i = 0, last = own.count; i < last; i += vector::size) {
            vector square(0.0);
            for (std::size_t a = 0; a < Dimension; ++a) {
                const vector gap = vector::load_aligned(held + a * pitch + i) - place[a];
                square = xsimd::fma(gap, gap, square);
            }
            count += store_up_to(limit, square, labels + i, squares + count, slots + count);
        }
        own.held[held_at] = itself;
        found.count = count;
        found.receivers.push_back(points[slot]);
        found.ends.push_back(count);
    }

    template <std::size_t Dimension>
    void search(std::size_t first, std::size_t last, thread_space& own,
                function_ref<void()> flush) const {
        constexpr std::size_t batch_size = 512;
        near_pairs& found = own.found;
        const auto hand_on = [&] {
            if (found.count > 0) {
                vector(found.squares[0]).store_unaligned(&found.squares[found.count]);
                flush();
            }
            own.total += to_double(found.count);
            found.clear();
        };
        found.clear();
        for (std::size_t slot = first, cell_begin = 0, cell_end = 0; slot < last; ++slot) {
            if (points[slot] >= set_->receivers)
                continue;
            if (slot >= cell_end) {
                const std::size_t key = keys_[points[slot]];
                cell_begin = starts_[key];
                cell_end = starts_[key + 1];
                hold_candidates<Dimension>(key, own);
            }
            add_near<Dimension>(slot, own.own_cell + slot - cell_begin, own);
            if (found.count >= batch_size)
                hand_on();
        }
        hand_on();
    }

    const point_set* set_ = nullptr;
    double reach_ = 0;
    double candidates_ = 0;
    std::size_t mask_ = 0;
    std::array<std::size_t, 3> strides_{};
    std::vector<node_index> keys_;   // Of each point.
    std::vector<node_index> starts_; // The first slot of each key.
    buffer<double> places_; // Axis by slot. Those of points that send nothing are infinite.
    std::size_t pitch_ = 0;
    std::vector<thread_space> thread_spaces_;
};

} // namespace cia_odeint::detail

#endif
