#ifndef CIA_ODEINT_EXPRESSION_DETAIL_PROGRAM_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_PROGRAM_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/expression/detail/graph.hpp>
#include <cia_odeint/expression/detail/instruction.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Expressions as instructions on tiles. Each runs on a whole tile before the next, so reading them
/// costs next to nothing. It computes in double, whatever it is given.
class program {
public:
    program(const graph& g, const std::vector<expression>& roots) : outputs_(roots.size()) {
        compiler(*this, g, roots).run();
    }

    const std::vector<leaf>& leaves() const { return leaves_; }
    std::size_t size() const { return code_.size(); }

    /// The time for a node, in loads.
    double cost() const {
        double total = 0;
        for (const instruction& one : code_) {
            const bool is_cheap = one.fused > fusion::sine_and_cosine ||
                                  one.fused == fusion::copy || one.op == operation::negate ||
                                  (one.op >= operation::add && one.op != operation::power &&
                                   one.op != operation::divide);
            total += is_cheap ? 0.5 : 4;
        }
        return total;
    }

    /// `load(leaf, spare)` returns a leaf's row: `spare`, which it has filled, or one of its own.
    /// Of a leaf that is the same for all nodes, only the first value is read. `result(k)` is the
    /// row for root k. Rows are read and written up to `padded(count)`, and no result may be a
    /// leaf's row.
    template <class Real, class Load, class Result>
    void run(std::size_t count, Load&& load, Result&& result) const {
        constexpr bool is_double = std::is_same_v<Real, double>;
        workspace& space = thread_workspace();
        double* memory = at_least(space.memory, memory_size_);
        slot* slots = at_least(space.slots, places_.size());
        for (std::size_t s = 0; s < places_.size(); ++s)
            slots[s] = {memory + places_[s].offset, places_[s].is_uniform};
        for (const auto& [s, value] : constants_)
            std::fill_n(slots[s].values, uniform_size, value);
        for (std::size_t k = 0; k < leaves_.size(); ++k) {
            slot& target = slots[outputs_ + k];
            alignas(64) std::array<Real, tile_size> spare;
            if (target.is_uniform)
                std::fill_n(target.values, uniform_size, *load(leaves_[k], spare.data()));
            else if constexpr (is_double)
                target.values = const_cast<double*>(load(leaves_[k], target.values));
            else
                std::copy_n(load(leaves_[k], spare.data()), padded(count), target.values);
        }
        if constexpr (is_double)
            for (std::size_t k = 0; k < outputs_; ++k)
                slots[k].values = result(k);
        run_instructions(code_.data(), code_.data() + code_.size(), slots, padded(count));
        if constexpr (!is_double)
            for (std::size_t k = 0; k < outputs_; ++k)
                std::transform(slots[k].values, slots[k].values + padded(count), result(k),
                               [](double x) { return static_cast<Real>(x); });
    }

private:
    struct place {
        std::size_t offset;
        bool is_uniform;
    };

    struct workspace {
        buffer<double> memory;
        std::vector<slot> slots;
    };

    /// A run calls nothing that could start another, so a thread needs only one.
    static workspace& thread_workspace() {
        thread_local workspace space;
        return space;
    }

    /// The slots are the roots', the leaves', and then any that the instructions need. A row is
    /// used again once its last reader has run.
    class compiler {
    public:
        compiler(program& target, const graph& g, const std::vector<expression>& roots)
            : out_(target), g_(g), roots_(roots), order_(g.needed_by(roots)) {}

        void run() {
            for (std::size_t k = 0; k < roots_.size(); ++k) {
                new_slot(false);
                facts& root = of_[roots_[k]];
                ++root.readers;
                if (arity(g_[roots_[k]].op) > 0 && g_[roots_[k]].depends != 0 &&
                    root.slot == graph::none)
                    root.slot = to_index(k);
            }
            for (const expression e : order_)
                survey(e);
            for (const expression e : order_)
                if (g_.is_constant(e))
                    out_.constants_.emplace_back(of_[e].slot = new_slot(true), g_[e].value);
                else if (g_[e].op == operation::add || g_[e].op == operation::subtract)
                    find_product(e);
            for (const expression e : order_)
                if (arity(g_[e].op) > 0 && !of_[e].is_done)
                    emit(e);
            for (std::size_t k = 0; k < roots_.size(); ++k)
                if (const std::uint32_t from = of_[roots_[k]].slot; from != k)
                    out_.code_.push_back(
                        {operation::leaf, fusion::copy, to_index(k), {from, from, from}});
        }

    private:
        struct facts {
            std::uint32_t slot = graph::none;
            std::size_t readers = 0;
            expression sine = graph::none;
            expression cosine = graph::none;
            expression product = graph::none; // An operand that is fused into it.
            bool is_done = false;
        };

        std::uint32_t new_slot(bool is_uniform) {
            out_.places_.push_back({out_.memory_size_, is_uniform});
            out_.memory_size_ += is_uniform ? uniform_size : tile_stride;
            return to_index(out_.places_.size() - 1);
        }

        void survey(expression e) {
            const graph::node n = g_[e];
            for (std::size_t k = 0; k < arity(n.op); ++k)
                ++of_[n.operands[k]].readers;
            if (n.op == operation::leaf) {
                of_[e].slot = new_slot(n.depends == 0);
                out_.leaves_.push_back(n.source);
            } else if (n.op == operation::sin && n.depends != 0) {
                of_[n.operands[0]].sine = e;
            } else if (n.op == operation::cos && n.depends != 0) {
                of_[n.operands[0]].cosine = e;
            }
        }

        void find_product(expression e) {
            for (const expression operand : {g_[e].operands[0], g_[e].operands[1]})
                if (g_[operand].op == operation::multiply && of_[operand].readers == 1 &&
                    g_[operand].depends != 0) {
                    of_[e].product = operand;
                    of_[operand].is_done = true;
                    return;
                }
        }

        std::uint32_t result_slot(expression e) {
            std::uint32_t& s = of_[e].slot;
            of_[e].is_done = true;
            if (s == graph::none && g_[e].depends != 0 && !free_.empty()) {
                s = free_.back();
                free_.pop_back();
            }
            return s = s == graph::none ? new_slot(g_[e].depends == 0) : s;
        }

        void release(expression e) {
            if (--of_[e].readers == 0 && arity(g_[e].op) > 0 && g_[e].depends != 0)
                free_.push_back(of_[e].slot);
        }

        void emit(expression e) {
            const graph::node n = g_[e];
            std::array<expression, 3> from = n.operands;
            std::size_t reads = arity(n.op);
            fusion fused = fusion::none;
            if (const facts angle = of_[from[0]];
                (angle.sine == e || angle.cosine == e) &&
                std::max(angle.sine, angle.cosine) != graph::none) {
                out_.code_.push_back({n.op,
                                      fusion::sine_and_cosine,
                                      result_slot(angle.sine),
                                      {angle.slot, result_slot(angle.cosine), angle.slot}});
                release(from[0]);
                return release(from[0]);
            }
            if (const expression product = of_[e].product; product != graph::none) {
                const bool is_first = product == from[0];
                fused = n.op == operation::add ? fusion::product_plus
                        : is_first             ? fusion::product_minus
                                               : fusion::minus_product;
                from = {g_[product].operands[0], g_[product].operands[1], from[is_first ? 1 : 0]};
                reads = 3;
            }
            for (std::size_t k = 0; k < reads; ++k)
                release(from[k]);
            out_.code_.push_back({n.op,
                                  fused,
                                  result_slot(e),
                                  {of_[from[0]].slot, of_[from[1]].slot, of_[from[2]].slot}});
        }

        program& out_;
        const graph& g_;
        const std::vector<expression>& roots_;
        std::vector<expression> order_;
        std::unordered_map<expression, facts> of_;
        std::vector<std::uint32_t> free_;
    };

    std::size_t outputs_;
    std::size_t memory_size_ = 0;
    std::vector<place> places_;
    std::vector<leaf> leaves_;
    std::vector<std::pair<std::uint32_t, double>> constants_;
    std::vector<instruction> code_;
};

} // namespace cia_odeint::detail

#endif
