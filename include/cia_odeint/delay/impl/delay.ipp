#ifndef CIA_ODEINT_DELAY_IMPL_DELAY_IPP
#define CIA_ODEINT_DELAY_IMPL_DELAY_IPP

#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/delay/detail/choose_memories.hpp>
#include <cia_odeint/system/detail/choose_interactions.hpp>
#include <cia_odeint/system/detail/summand_for.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// Adds an input of each node to one of its outputs.
template <class Real>
class input_interaction final : public interaction<Real> {
public:
    input_interaction(node_input input, std::size_t output)
        : input_(std::move(input)), outputs_{output} {}

    void add_to(const evaluation<Real>& call) const override {
        parallel_for(tile_count(call.nodes), threads_for(call.nodes),
                     [&](std::size_t t, std::size_t /*thread*/) {
                         const std::size_t count = std::min(tile_size, call.nodes - t * tile_size);
                         std::array<Real, tile_size> row;
                         call.read(*call.layout, input_, 0, t * tile_size, count, row.data(), 1);
                         call.scatter(*call.layout, outputs_, t * tile_size, count,
                                      tile<Real>(row.data()), 1);
                     });
    }

    std::shared_ptr<const node_order> order() const override { return nullptr; }
    std::string describe() const override { return "each node's own past"; }

private:
    node_input input_;
    std::vector<std::size_t> outputs_;
};

template <class Real>
term<Real> input_term(const network& links, const node_input& input, std::size_t output) {
    const interaction_list<Real> reads{std::make_shared<input_interaction<Real>>(input, output)};
    const auto made = std::make_shared<summand<Real>>(summand<Real>{
        place_of(access::data(links)), input.component() + 1, output + 1, reads,
        [reads](const std::vector<bool>& /*wanted*/) { return interaction_list<Real>(reads); }});
    made->past_inputs = {input};
    return access::make<term<Real>>(summand_list<Real>{made});
}

} // namespace detail

template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, const delay& lag, double strength,
                  normalisation rule, summation method) {
    const auto& data = detail::access::data(links);
    const detail::row_weights weights = detail::weights_for(data, strength, rule);
    const detail::delayed_sums<Real> sums(links, detail::access::data(lag), weights);
    detail::summand_list<Real> summands;
    for (const detail::coupling_part<Real>& part : detail::access::data(g)) {
        const auto made = std::make_shared<detail::summand<Real>>(detail::summand_for(data, part));
        made->fast = {sums.fast(part, method == summation::direct)};
        made->direct = [sums, part](const std::vector<bool>& wanted) {
            return detail::interaction_list<Real>{sums.direct(part, wanted)};
        };
        if (method != summation::direct && detail::lasting_features(part))
            made->stated = detail::to_be_checked<Real>(
                {data, part, weights,
                 detail::choose_interactions(data, part, weights, summation::expansion)});
        made->is_delayed = true;
        summands.push_back(made);
    }
    return detail::access::make<term<Real>>(std::move(summands));
}

} // namespace cia_odeint

#endif
