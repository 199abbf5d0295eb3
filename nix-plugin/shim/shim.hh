// The C++ half of src/bridge.rs, which documents these functions. No header of Nix is needed here.
#pragma once

#include <memory>
#include <string>

#include "rust/cxx.h"

namespace typecheck {

struct Attribute;
struct Call;
struct Failure;
struct Handle;
struct Layer;
struct Location;
enum class Tag : uint8_t;

struct Roots {
    virtual ~Roots() = default;
};

using Bytes = rust::Slice<const uint8_t>;
using Handles = rust::Slice<const Handle>;

void register_builtins(size_t typecheck, size_t typecheck_with);

Layer inspect(const Call & call, Handle value);
Handle element(Handle list, size_t index);
Handle attribute(Handle set, size_t name);
size_t attribute_count(Handle set);
void attributes(Handle set, Attribute * into);
bool is_derivation_function(const Call & call, Handle function);
size_t symbol(const Call & call, Bytes name);
Bytes name(const Call & call, size_t symbol);

Handle build_scalar(const Call & call, Tag tag, uint64_t word);
Handle build_string(const Call & call, Bytes text);
Handle build_list(const Call & call, Handles elements);
Handle build_set(const Call & call, rust::Slice<const Attribute> attributes);
Handle build_set_like(const Call & call, Handle model, Handles values);
Handle build_application(const Call & call, Handle function, Handle argument);
Handle build_builtin(const Call & call, size_t index, rust::Str name);

Location locate_attribute(const Call & call, Handle set, size_t name);
Location locate_value(const Call & call, Handle value);
Location locate_body(const Call & call, Handle function);
Handle evaluate_library(const Call & call, rust::Str source);
bool realise(const Call & call, Handle string, std::string & path);
bool read_source(const Call & call, Bytes path, std::string & file, std::string & contents);
Bytes store_directory(const Call & call);

bool has_failed(const Call & call);
Failure last_failure(const Call & call);
bool is_interrupted();

std::unique_ptr<Roots> keep(Handles values);
Handle evaluator_mark(const Call & call);
void pause_collector();
void resume_collector();

} // namespace typecheck
