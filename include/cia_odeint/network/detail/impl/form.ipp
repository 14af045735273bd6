#ifndef CIA_ODEINT_NETWORK_DETAIL_IMPL_FORM_IPP
#define CIA_ODEINT_NETWORK_DETAIL_IMPL_FORM_IPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/form.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

class listed_links final : public local_product {
public:
    explicit listed_links(const form& matrix)
        : size_(matrix.size), list_(matrix.rows([](std::size_t /*row*/) { return true; })) {}

    void add(const local_job& job) override {
        at_least(rows_, job.threads);
        parallel_for(size_, job.threads, [&](std::size_t m, std::size_t thread) {
            row_accumulator& row = rows_[thread];
            row.resize(size_);
            list_(m, {row, node_order()});
            job.links.add_links(thread, [&](auto&& add) {
                row.drain([&](std::size_t l, double a) { add(m, l, a); });
            });
        });
    }

private:
    std::size_t size_;
    row_lister list_;
    std::vector<row_accumulator> rows_;
};

CIA_ODEINT_INLINE std::unique_ptr<local_product> form::make_local_product() const {
    return std::make_unique<listed_links>(*this);
}

CIA_ODEINT_INLINE piece_lister form::pieces(const distribution& /*scope*/) const {
    return [list = rows([](std::size_t /*row*/) { return true; })](std::size_t row,
                                                                   row_pieces& pieces) {
        list(row, {pieces.entries, node_order()});
    };
}

CIA_ODEINT_INLINE void form::add_totals(const node_order& order, row_totals& totals) const {
    list_entries({this}, [&](std::size_t m, std::size_t /*l*/, double a) {
        totals.add(order.node_at(m), a);
    });
}

CIA_ODEINT_INLINE void form::draw(const node_order& order, adjacency_image& image) const {
    list_entries({this}, [&](std::size_t m, std::size_t l, double a) {
        image.add(order.node_at(m), order.node_at(l), a);
    });
}

CIA_ODEINT_INLINE void list_entries(const std::vector<const form*>& forms, entry_sink visit) {
    std::vector<row_lister> listers;
    listers.reserve(forms.size());
    for (const form* one : forms)
        listers.push_back(one->rows([](std::size_t /*row*/) { return true; }));
    row_accumulator row;
    row.resize(forms[0]->size);
    for (std::size_t m = 0; m < forms[0]->size; ++m) {
        for (const row_lister& list : listers)
            list(m, {row, node_order()});
        row.drain([&](std::size_t l, double a) { visit(m, l, a); });
    }
}

} // namespace cia_odeint::detail

#endif
