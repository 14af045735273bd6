// Replaces operator new, to count the bytes that are held.
#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <new>

namespace {

std::atomic<std::size_t> held{0};
std::atomic<std::size_t> peak{0};

void* counted(void* memory) {
    if (memory == nullptr)
        throw std::bad_alloc();
    const std::size_t now = held += malloc_usable_size(memory);
    if (now > peak)
        peak = now;
    return memory;
}

void release(void* memory) {
    held -= malloc_usable_size(memory);
    std::free(memory);
}

} // namespace

namespace bench {

double bytes_held() {
    return static_cast<double>(held);
}
double peak_bytes() {
    return static_cast<double>(peak);
}
void reset_peak() {
    peak = held.load();
}

} // namespace bench

void* operator new(std::size_t bytes) {
    return counted(std::malloc(std::max<std::size_t>(1, bytes)));
}

void* operator new(std::size_t bytes, std::align_val_t alignment) {
    void* memory = nullptr;
    const int error = posix_memalign(
        &memory, std::max(sizeof(void*), static_cast<std::size_t>(alignment)), bytes);
    return counted(error == 0 ? memory : nullptr);
}

void operator delete(void* memory) noexcept {
    release(memory);
}
void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
    release(memory);
}
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
    release(memory);
}
void operator delete(void* memory, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
    release(memory);
}
