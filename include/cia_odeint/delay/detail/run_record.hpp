#ifndef CIA_ODEINT_DELAY_DETAIL_RUN_RECORD_HPP
#define CIA_ODEINT_DELAY_DETAIL_RUN_RECORD_HPP

#include <cia_odeint/delay/detail/node_memory.hpp>
#include <cia_odeint/system/detail/system_data.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The memories of one system in one run, and the timeline that they share.
template <class Real>
class run_record {
public:
    run_record(const system_data<Real>& system, double max_bytes)
        : max_bytes_(max_bytes > 0 ? max_bytes : physical_bytes()) {
        const auto add_inputs = [&](const std::vector<node_input>& inputs) {
            for (const node_input& input : inputs)
                if (values_of(input) == nullptr) {
                    auto made = std::make_unique<node_memory<Real>>(input, system.place.nodes,
                                                                    *system.place.scope);
                    inputs_.push_back(made.get());
                    memories_.emplace_back(nullptr, std::move(made));
                }
        };
        add_inputs(system.dynamics.function->past_inputs());
        system.for_each_summand([&](const summand<Real>& part) {
            add_inputs(part.past_inputs);
            for (const auto& sum : part.fast)
                if (part.is_delayed && memory_of(sum.get()) == nullptr)
                    memories_.emplace_back(
                        sum.get(),
                        static_cast<const delayed_interaction<Real>&>(*sum).make_memory());
        });
        for (const auto& [owner, memory] : memories_) {
            delays.add(memory->delays);
            for (sample_ring<Real>& ring : memory->rings)
                rings.push_back(&ring);
        }
    }

    timeline line;
    delay_set delays;
    std::vector<sample_ring<Real>*> rings;

    const std::vector<Real>* values_of(const node_input& input) const {
        for (const node_memory<Real>* memory : inputs_)
            if (memory->input == input)
                return &memory->values;
        return nullptr;
    }

    delay_memory<Real>* memory_of(const void* interaction) const {
        for (const auto& [owner, memory] : memories_)
            if (owner == interaction)
                return memory.get();
        return nullptr;
    }

    void recall() {
        for (const auto& [owner, memory] : memories_)
            memory->recall(line);
    }

    double bytes() const {
        double total = 0;
        for (const sample_ring<Real>* ring : rings)
            total += ring->bytes_for(to_double(ring->capacity()));
        return total;
    }

    /// What the history takes if all steps are as long as the grid's.
    double bytes_on_grid() const {
        double total = 8 * delays.most / line.grid; // The timeline's.
        for (const sample_ring<Real>* ring : rings)
            total += ring->bytes_for(samples_on_grid(*ring));
        return total;
    }

    bool has_room_for_grid() const { return bytes_on_grid() <= max_bytes_; }

    void reserve_grid() {
        require_room(bytes_on_grid());
        for (sample_ring<Real>* ring : rings)
            ring->reserve(static_cast<std::size_t>(samples_on_grid(*ring)));
    }

    /// Takes the newest sample. No evaluation will be earlier than `present`.
    void record(const evaluation<Real>& call, std::size_t sample, double present) {
        for (sample_ring<Real>* ring : rings) {
            ring->last = std::min(ring->last, sample);
            if (line.ends.size() > 1)
                ring->first = std::max(
                    ring->first, line.first_sample(line.piece_at(earliest(present, ring->reach))));
            ring->first = std::min(ring->first, sample);
            if (const std::size_t needed = sample + 1 - ring->first; needed > ring->capacity()) {
                require_room(bytes() + ring->bytes_for(to_double(needed + needed / 4)));
                ring->reserve(needed + needed / 4);
            }
            ring->last = sample + 1;
        }
        for (const auto& [owner, memory] : memories_)
            memory->record(call, sample);
    }

    void forget_before(double present) {
        for (; line.ends.size() > 2 && line.ends[1] < earliest(present, delays.most);
             ++line.dropped)
            line.ends.pop_front();
    }

    /// Of the newest piece, which is a quintic.
    double roughness(double least_size) {
        double largest = 0;
        for (sample_ring<Real>* ring : rings)
            largest =
                std::max(largest, ring->roughness(ring->last - highest_degree - 1, least_size));
        return largest;
    }

    /// Appends the rings, sample by sample.
    void save(std::vector<double>& numbers) const {
        for (const sample_ring<Real>* ring : rings) {
            numbers.insert(numbers.end(), {to_double(ring->groups * ring->width),
                                           to_double(ring->first), to_double(ring->last)});
            for (std::size_t sample = ring->first; sample < ring->last; ++sample)
                for (std::size_t g = 0; g < ring->groups; ++g) {
                    const Real* values = ring->at(sample) + g * ring->pitch();
                    for (std::size_t i = 0; i < ring->width; ++i)
                        numbers.push_back(values[ring->place_of(i)]);
                }
        }
    }

    template <class Reader>
    void load(Reader& saved) {
        for (sample_ring<Real>* ring : rings) {
            saved.expect(saved.count() == ring->groups * ring->width);
            const std::size_t first = saved.count();
            const std::size_t last = saved.count();
            saved.expect(first <= last);
            require_room(ring->bytes_for(to_double(last - first)));
            ring->reserve(std::max<std::size_t>(1, last - first));
            for (std::size_t sample = first; sample < last; ++sample) {
                const double* values = saved.take(ring->groups * ring->width);
                ring->fill(sample, [&](Real* slot) {
                    for (std::size_t i = 0; i < ring->groups * ring->width; ++i)
                        slot[i / ring->width * ring->pitch() + ring->place_of(i % ring->width)] =
                            static_cast<Real>(values[i]);
                });
            }
            ring->first = first;
            ring->last = last;
        }
    }

private:
    double samples_on_grid(const sample_ring<Real>& ring) const {
        return (std::ceil(ring.reach / line.grid) + 5) * to_double(line.first_sample(1));
    }

    /// On a grid, a link reads the sample before its own too. Where two pieces meet, both are kept.
    double earliest(double present, double delay) const {
        return present - line.effective(delay) -
               (line.degree == 1 || line.holds_jumps ? 1.5 * line.grid
                                                     : 1e-9 * (present + delay) + 1e-300);
    }

    void require_room(double needed) const {
        if (!(needed <= max_bytes_))
            fail("the history of delays up to ", delays.most, " takes ", needed / 1e9,
                 " GB, but there are ", max_bytes_ / 1e9,
                 " GB. Take longer steps, shorter delays or fewer nodes");
    }

    double max_bytes_;
    std::vector<std::pair<const void*, std::unique_ptr<delay_memory<Real>>>> memories_;
    std::vector<const node_memory<Real>*> inputs_;
};

} // namespace cia_odeint::detail

#endif
