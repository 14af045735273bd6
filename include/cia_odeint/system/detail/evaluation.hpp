#ifndef CIA_ODEINT_SYSTEM_DETAIL_EVALUATION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_EVALUATION_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/expression/node_input.hpp>

#include <cstddef>
#include <type_traits>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
struct evaluation;
template <class Real>
class delay_memory;

/// The history of one run: the core's only seam to `delay`.
template <class Real>
class past {
public:
    /// Once for each call, before the others.
    virtual void recall(const evaluation<Real>& call) = 0;
    /// Of a past input, by the user's node.
    virtual const Real* values_of(const node_input& input) const = 0;
    /// That of a delayed interaction.
    virtual delay_memory<Real>& memory_of(const void* interaction) const = 0;

protected:
    ~past() = default;
};

/// One call of a system, on flat arrays that have a slot for each node.
template <class Real>
struct evaluation {
    const Real* x;
    const Real* direction; ///< If not null, `out` is the Jacobian times this.
    Real* out;
    std::size_t nodes;
    std::size_t dimension;     ///< The numbers in a slot of `x` and of `direction`,
    std::size_t out_dimension; ///< and in one of `out`.
    const node_order* layout;  ///< Which node is in which slot.
    const distribution* scope;
    double time = 0;
    double time_direction = 0;          ///< What `direction` is for the time.
    std::size_t out_pitch = 1;          ///< From one number of a slot of `out` to the next.
    double gain = 1;                    ///< Multiplies what a sum adds to `out`,
    const double* node_gains = nullptr; ///< and so do these, by the user's node, unless null.
    past<Real>* history = nullptr;

    /// Values, and then their tangents if there are any.
    std::size_t planes() const { return direction == nullptr ? 1 : 2; }

    bool has_order(const node_order& order) const {
        return &order == layout || (order.is_identity() && layout->is_identity());
    }

    /// Copies one input of the positions from `first` on, to every `stride`th place of `target`.
    void read(const node_order& order, const node_input& input, std::size_t plane,
              std::size_t first, std::size_t count, Real* target, std::size_t stride) const {
        if (!input.is_state())
            return read_other(order, input, plane, first, count, target, stride);
        const Real* from = (plane == 0 ? x : direction) + input.component();
        if (stride == 1)
            for_each_slot(order, first, count, dimension,
                          [&](std::size_t i, std::size_t slot) { target[i] = from[slot]; });
        else
            for_each_slot(order, first, count, dimension, [&](std::size_t i, std::size_t slot) {
                target[i * stride] = from[slot];
            });
    }

    /// One input of a tile of slots, which is copied to `spare` only if it is not a whole row
    /// already.
    const Real* row_of(const node_input& input, std::size_t plane, std::size_t first,
                       std::size_t count, Real* spare) const {
        if (count == tile_size && input.is_state() && dimension == 1)
            return (plane == 0 ? x : direction) + first;
        if constexpr (std::is_same_v<Real, double>)
            if (count == tile_size && plane == 0 && input.values() != nullptr &&
                layout->is_identity())
                return input.values()->data() + first;
        read(*layout, input, plane, first, count, spare, 1);
        pad_rows(tile<Real>(spare), 1, count);
        return spare;
    }

    /// The values of an input from the position `first` on, if they are adjacent; otherwise null.
    const Real* run_of(const node_order& order, const node_input& input, std::size_t first) const {
        return dimension == 1 && input.is_state() && has_order(order) ? x + first : nullptr;
    }

    /// Fills a row for each input, and then one for each of their tangents.
    void gather(const node_order& order, const std::vector<node_input>& inputs, std::size_t first,
                std::size_t count, tile<Real> target) const {
        for (std::size_t plane = 0, row = 0; plane < planes(); ++plane)
            for (const node_input& input : inputs)
                read(order, input, plane, first, count, target[row++], 1);
        if (count < tile_size)
            pad_rows(target, planes() * inputs.size(), count);
    }

    /// Adds `factor` times the rows of a tile to the outputs of its nodes. It may change the tile.
    void scatter(const node_order& order, const std::vector<std::size_t>& outputs,
                 std::size_t first, std::size_t count, tile<Real> values, double factor) const {
        const auto scale = static_cast<Real>(factor * gain);
        for (std::size_t c = 0; c < outputs.size(); ++c) {
            Real* from = values[c];
            for (std::size_t i = 0; node_gains != nullptr && i < count; ++i)
                from[i] *= static_cast<Real>(node_gains[order.node_at(first + i)]);
            Real* to = out + outputs[c] * out_pitch;
            for_each_slot(order, first, count, out_dimension,
                          [&](std::size_t i, std::size_t slot) { to[slot] += scale * from[i]; });
        }
    }

private:
    void read_other(const node_order& order, const node_input& input, std::size_t plane,
                    std::size_t first, std::size_t count, Real* target, std::size_t stride) const {
        if (input.is_time() || plane > 0) {
            const double value = !input.is_time() ? 0 : plane == 0 ? time : time_direction;
            for (std::size_t i = 0; i < count; ++i)
                target[i * stride] = static_cast<Real>(value);
        } else if (input.is_past()) {
            const Real* values = history->values_of(input);
            for (std::size_t i = 0; i < count; ++i)
                target[i * stride] = values[order.node_at(first + i)];
        } else if (const node_index* names = order.nodes()) {
            for (std::size_t i = 0; i < count; ++i)
                target[i * stride] = static_cast<Real>((*input.values())[names[first + i]]);
        } else {
            const double* values = input.values()->data() + first;
            for (std::size_t i = 0; i < count; ++i)
                target[i * stride] = static_cast<Real>(values[i]);
        }
    }

    /// Calls `visit(i, stride times its slot)` for the positions first + i of another order.
    template <class Visit>
    void for_each_slot(const node_order& order, std::size_t first, std::size_t count,
                       std::size_t stride, Visit&& visit) const {
        const node_index* to_node = &order == layout ? nullptr : order.nodes();
        const node_index* to_slot = &order == layout ? nullptr : layout->positions();
        const node_index* only = to_node != nullptr ? to_node : to_slot;
        if (only == nullptr && stride == 1) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, first + i);
        } else if (only == nullptr) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, (first + i) * stride);
        } else if (to_node == nullptr || to_slot == nullptr) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, only[first + i] * stride);
        } else {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, to_slot[to_node[first + i]] * stride);
        }
    }
};

} // namespace cia_odeint::detail

#endif
