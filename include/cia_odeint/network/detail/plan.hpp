#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_HPP

#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/network/detail/form.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// One way to write A: a sum of forms, on the nodes in one order. Copies share the forms.
class plan {
public:
    /// A plan of no links.
    explicit plan(std::size_t rows,
                  std::shared_ptr<const node_order> positions = std::make_shared<node_order>())
        : size(rows), order(std::move(positions)) {
        require_node_count(size);
    }

    std::size_t size;
    std::shared_ptr<const node_order> order;
    std::shared_ptr<const distribution> scope = undistributed();

    const std::vector<std::shared_ptr<const form>>& forms() const { return forms_; }

    plan& add(std::shared_ptr<const form> summand) {
        if (summand->size != size)
            fail<std::logic_error>("a form of ", summand->size, " rows in a plan of ", size);
        if (summand->panel_rows() > 0 && panel_rows_ > 0)
            fail<std::logic_error>("only one form of a plan may set its panels");
        panel_rows_ += summand->panel_rows();
        spare_rows_ += summand->spare_rows();
        forms_.push_back(std::move(summand));
        return *this;
    }

    template <class Form, class... Arguments>
    plan& add(Arguments&&... arguments) {
        return add(std::make_shared<Form>(std::forward<Arguments>(arguments)...));
    }

    /// The first form of a class, or null.
    template <class Form>
    const Form* find() const {
        for (const auto& one : forms_)
            if (const Form* found = form_cast<Form>(*one))
                return found;
        return nullptr;
    }

    template <class Test>
    bool all_forms(Test test) const {
        return std::all_of(forms_.begin(), forms_.end(),
                           [&](const auto& one) { return test(*one); });
    }

    weight_signs set_signs() const {
        weight_signs signs;
        for (const auto& one : forms_)
            signs.add(one->set_signs());
        return signs;
    }

    bool mixes_rows() const {
        return !all_forms([](const form& one) { return !one.mixes_rows(); });
    }

    /// The panels cut up the work of all forms.
    std::size_t panel_rows() const { return panel_rows_ > 0 ? panel_rows_ : 2 * tile_size; }
    std::size_t panels() const { return divide_up(size, panel_rows()); }
    std::size_t spare_rows() const { return spare_rows_; }

    double cost(std::size_t features) const {
        double total = order->is_identity() ? 0 : to_double(size) * cost::permuted_row;
        for (const auto& one : forms_)
            total += one->cost(features);
        return total;
    }

    std::size_t terms() const {
        std::size_t total = 0;
        for (const auto& one : forms_)
            total += one->terms();
        return total;
    }

    std::size_t bytes() const {
        std::size_t total = order->bytes();
        for (const auto& one : forms_)
            total += one->bytes();
        return total;
    }

    std::string describe() const {
        std::string text;
        for (const auto& one : forms_)
            text += (text.empty() ? "" : ", ") + one->describe();
        return text;
    }

    void draw(adjacency_image& image) const {
        for (const auto& one : forms_)
            one->draw(*order, image);
    }

private:
    std::vector<std::shared_ptr<const form>> forms_;
    std::size_t panel_rows_ = 0;
    std::size_t spare_rows_ = 0;
};

} // namespace cia_odeint::detail

#endif
