#ifndef CIA_ODEINT_DELAY_DETAIL_NODE_MEMORY_HPP
#define CIA_ODEINT_DELAY_DETAIL_NODE_MEMORY_HPP

#include <cia_odeint/delay/detail/delay_memory.hpp>
#include <cia_odeint/detail/parallel.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The past of one component, for an input that reads it.
template <class Real>
class node_memory final : public delay_memory<Real> {
public:
    node_memory(node_input wanted, std::size_t nodes, const distribution& scope)
        : input(std::move(wanted)), values(nodes) {
        if (input.has_node_delays()) {
            scope.require_whole("a delay for each node");
            require_one_per_node(input.delays().size(), nodes, "the list of delays");
        }
        for (const double delay : input.delays())
            this->delays.add(delay);
        this->rings.emplace_back(1, nodes, 0, this->delays.most);
    }

    const node_input input;
    std::vector<Real> values; ///< Of the present evaluation, by the user's node.

    void record(const evaluation<Real>& call, std::size_t sample) override {
        parallel_ranges(call.nodes, call.nodes, [&](std::size_t first, std::size_t last) {
            call.read(users_, input.component(), 0, first, last - first,
                      this->rings[0].at(sample) + first, 1);
        });
    }

    void recall(const timeline& line) override {
        parallel_ranges(values.size(), values.size() * line.degree,
                        [&](std::size_t first, std::size_t last) {
                            std::fill(values.data() + first, values.data() + last, Real{0});
                            timeline::reader times(line);
                            const std::size_t count = input.has_node_delays() ? 1 : last - first;
                            for (; first < last; first += count)
                                this->rings[0].add(
                                    times.at(input.delays()[input.has_node_delays() ? first : 0]),
                                    1, first, count, &values[first]);
                        });
    }

private:
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
