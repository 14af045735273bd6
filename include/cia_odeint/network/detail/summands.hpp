#ifndef CIA_ODEINT_NETWORK_DETAIL_SUMMANDS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SUMMANDS_HPP

#include <cia_odeint/network/detail/form/addend_form.hpp>

#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Plans without addends that add up to this one: those of its addends, and then the rest of it.
inline std::vector<std::shared_ptr<const plan>>
summands_of(const std::shared_ptr<const plan>& matrix) {
    if (matrix->find<addend_form>() == nullptr)
        return {matrix};
    std::vector<std::shared_ptr<const plan>> summands;
    auto rest = std::make_shared<plan>(matrix->size, matrix->order);
    for (const auto& one : matrix->forms()) {
        if (const auto* added = form_cast<addend_form>(*one))
            for (auto& inner : summands_of(added->inner))
                summands.push_back(std::move(inner));
        else
            rest->add(one);
    }
    summands.push_back(std::move(rest));
    return summands;
}

} // namespace cia_odeint::detail

#endif
