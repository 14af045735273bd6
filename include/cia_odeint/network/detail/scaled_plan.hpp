#ifndef CIA_ODEINT_NETWORK_DETAIL_SCALED_PLAN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SCALED_PLAN_HPP

#include <cia_odeint/network/detail/form/sparse_form.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// `factor` times a plan. The forms that cannot scale themselves become one of sparse entries.
inline std::shared_ptr<const plan> scaled_plan(const plan& matrix, double factor) {
    auto result = std::make_shared<plan>(matrix.size, matrix.order);
    std::vector<const form*> listed;
    for (const auto& one : matrix.forms()) {
        if (factor == 0)
            break;
        if (auto own = one->scaled(factor))
            result->add(std::move(own));
        else
            listed.push_back(one.get());
    }
    if (!listed.empty())
        result->add<sparse_form>(matrix.size, [&](entry_sink emit) {
            const auto emit_scaled = [&](std::size_t m, std::size_t l, double a) {
                emit(m, l, factor * a);
            };
            if (const auto* sparse = form_cast<sparse_form>(*listed[0]);
                sparse != nullptr && listed.size() == 1)
                sparse->entries.for_each_entry(emit_scaled);
            else
                list_entries(listed, emit_scaled);
        });
    return result;
}

} // namespace cia_odeint::detail

#endif
