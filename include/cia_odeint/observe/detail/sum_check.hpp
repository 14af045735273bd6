#ifndef CIA_ODEINT_OBSERVE_DETAIL_SUM_CHECK_HPP
#define CIA_ODEINT_OBSERVE_DETAIL_SUM_CHECK_HPP

#include <cia_odeint/observe/detail/direct_row.hpp>
#include <cia_odeint/observe/sum_error.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Compares some rows of one sum with the direct sum, on one state.
template <class Real>
class sum_check final : past<Real> {
public:
    /// `x` is in the user's order. It is also taken to be the state of all past times.
    sum_check(const stated_sum<Real>& sum, const std::vector<Real>& x, std::size_t dimension,
              double t)
        : sum_(sum), nodes_(sum.links->description->size),
          width_(*std::max_element(sum.part.outputs.begin(), sum.part.outputs.end()) + 1),
          results_(nodes_ * width_), call_{
                                         x.data(),  nullptr, results_.data(), nodes_,
                                         dimension, width_,  &users_,         undistributed().get(),
                                         t} {
        call_.history = this;
        const input_list& inputs = sum.part.inputs;
        inputs_.resize(inputs.size() * nodes_);
        for (std::size_t k = 0; k < inputs.size(); ++k)
            call_.read(users_, inputs[k].is_past() ? node_input(inputs[k].component()) : inputs[k],
                       0, 0, nodes_, inputs_.data() + k * nodes_, 1);
        for (const auto& shortcut : sum.shortcuts)
            shortcut->add_to(call_);
    }

    /// In loads: an evaluation, and the search for the rows among the plan's entries.
    static double cost(const stated_sum<Real>& sum, double rows) {
        const plan& matrix = *sum.links->description;
        const double nodes = to_double(matrix.size);
        double loads = 40 * nodes + 8 * to_double(entries_of(matrix).entries());
        for (const auto& shortcut : sum.shortcuts)
            loads += shortcut->loads();
        const double links = estimate_entries(matrix) / std::max(1.0, nodes);
        return loads + std::min(rows, nodes) *
                           (2000 + 3 * nodes + links * (40 + sum.part.pairs->link_cost()));
    }

    /// Throws sum_error. `name` stands for a sum without one. Returns the number of rows.
    std::size_t compare(std::size_t rows, std::uint64_t round, const std::string& name) const {
        const std::vector<bool> wanted = choose_rows(rows, round);
        const row_reader reader(sum_.links->description, wanted);
        row_accumulator links;
        for (std::size_t node = 0; node < nodes_; ++node) {
            const double weight = wanted[node] ? sum_.weights.strength * sum_.weights.of(node) : 0;
            if (weight == 0)
                continue;
            const direct_row<Real> row(sum_, call_, inputs_, reader, node, links);
            for (std::size_t c = 0; c < row.sums.size(); ++c)
                if (const double found = result_of(node, c) / weight;
                    is_alone(c) && !row.allows(c, found))
                    throw sum_error(c < sum_.part.names.size() && !sum_.part.names[c].empty()
                                        ? "the " + sum_.part.names[c]
                                        : name,
                                    node, call_.time, found, row.sums[c], row.magnitudes[c]);
        }
        return static_cast<std::size_t>(std::count(wanted.begin(), wanted.end(), true));
    }

private:
    void recall(const evaluation<Real>& /*call*/) override {}

    const Real* values_of(const node_input& input) const override {
        const input_list& inputs = sum_.part.inputs;
        return inputs_.data() +
               static_cast<std::size_t>(std::find(inputs.begin(), inputs.end(), input) -
                                        inputs.begin()) *
                   nodes_;
    }

    delay_memory<Real>& memory_of(const void* /*interaction*/) const override {
        fail<std::logic_error>("a sum that is checked has no memory");
    }

    double result_of(std::size_t node, std::size_t c) const {
        return results_[node * width_ + sum_.part.outputs[c]];
    }

    /// Outputs that add to one component cannot be told apart.
    bool is_alone(std::size_t c) const {
        const component_list& outputs = sum_.part.outputs;
        return std::count(outputs.begin(), outputs.end(), outputs[c]) == 1;
    }

    /// Half of the rows are those most at risk, which take turns from round to round. A small
    /// result is the easiest to swamp. A node at the end of an input's range is where a fit is
    /// worst, and where its own term may dwarf the others. The other half is drawn at random.
    std::vector<bool> choose_rows(std::size_t count, std::uint64_t round) const {
        std::vector<bool> wanted(nodes_, count >= nodes_);
        if (count >= nodes_)
            return wanted;
        const std::size_t outputs = sum_.part.outputs.size();
        const std::size_t risks = outputs + 2 * sum_.part.inputs.size();
        const std::vector<double>& strengths = sum_.links->in_strength();
        const auto safety = [&](std::size_t risk, std::size_t node) -> double {
            if (risk >= outputs)
                return ((risk - outputs) % 2 == 0 ? -1 : 1) *
                       inputs_[(risk - outputs) / 2 * nodes_ + node];
            const double size = std::abs(result_of(node, risk));
            return !std::isfinite(size) ? -1 : size / (strengths[node] * sum_.weights.of(node));
        };
        for (std::size_t pick = 0; pick < (count + 1) / 2; ++pick) {
            const std::size_t risk = (round * ((count + 1) / 2) + pick) % risks;
            std::pair<double, std::size_t> worst(HUGE_VAL, 0);
            for (std::size_t node = 0; node < nodes_; ++node)
                if (const double value = safety(risk, node); value < worst.first && !wanted[node])
                    worst = {value, node};
            wanted[worst.second] = true;
        }
        random_stream random(round);
        for (auto left =
                 count - static_cast<std::size_t>(std::count(wanted.begin(), wanted.end(), true));
             left > 0;)
            if (const std::size_t node = random.below(nodes_); !wanted[node]) {
                wanted[node] = true;
                --left;
            }
        return wanted;
    }

    const stated_sum<Real>& sum_;
    std::size_t nodes_;
    std::size_t width_;
    node_order users_;
    std::vector<Real> inputs_;
    std::vector<Real> results_;
    evaluation<Real> call_;
};

} // namespace cia_odeint::detail

#endif
