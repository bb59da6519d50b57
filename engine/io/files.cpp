#include "engine/io/files.hpp"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>

#include "engine/support/envelope.hpp"
#include "engine/support/limits.hpp"
#include "sobbo/io.hpp"
#include "system/system.hpp"

namespace sobbo {
namespace engine {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, Close>;

std::string last_error() { return std::generic_category().message(errno); }

fs::path on_disk(const fs::path& path) { return path == "-" ? "/dev/stdin" : path; }

/// A new file beside the target, which is removed unless it takes the target's place.
class Draft {
 public:
  explicit Draft(const fs::path& path) : name_(shown(path)), target_(path) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::exists(status)) {
      if (!fs::is_regular_file(status))
        refuse("cannot write {}: it is a folder or a device, not a file", name_);
      if (!File(system::open(path, "r+b"))) refuse("cannot write {}: {}", name_, last_error());
      target_ = fs::canonical(path);  // so that a link stays a link
      permissions_ = status.permissions();
    } else if (status.type() != fs::file_type::not_found) {
      refuse("cannot write {}: {}", name_, error.message());
    }
    if (!target_.has_filename() || path == "-")
      refuse("cannot write '{}': it names no file", path == "-" ? "-" : name_);
    draft_ = target_.parent_path() / fmt::format(".sobbo-{:08x}.tmp", std::random_device()());
    file_.reset(system::open_unnamed(target_.parent_path() / "."));
    unnamed_ = file_ != nullptr;
    if (!file_) file_.reset(system::open_new(draft_));
    if (!file_) refuse("cannot write {}: {}", name_, last_error());
  }

  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  ~Draft() {
    file_.reset();
    std::error_code ignored;
    fs::remove(draft_, ignored);
  }

  void commit(std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size() ||
        !system::flush_to_disk(file_.get()) ||
        (unnamed_ && !system::give_name(file_.get(), draft_))) {
      fail("cannot write {}: {}", name_, last_error());
    }
    file_.reset();
    std::error_code error;
    if (permissions_) fs::permissions(draft_, *permissions_, error);
    fs::rename(draft_, target_, error);
    if (error) fail("cannot write {}: {}", name_, error.message());
    system::flush_folder(target_.parent_path() / ".");
  }

 private:
  std::string name_;
  fs::path target_;
  fs::path draft_;
  std::optional<fs::perms> permissions_;
  File file_;
  bool unnamed_ = false;
};

}  // namespace

std::string shown(const fs::path& path) {
  if (path == "-") return "standard input";
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

std::string read_file(const fs::path& path) {
  const File opened(path == "-" ? nullptr : system::open(path, "rb"));
  std::FILE* const file = path == "-" ? system::binary_input() : opened.get();
  if (file == nullptr) refuse("cannot read {}: {}", shown(path), last_error());
  const auto check_size = [&](std::uintmax_t size) {
    if (size > limits::file_bytes)
      refuse("{} is larger than the limit of {} GiB", shown(path), limits::file_bytes >> 30U);
  };
  std::string bytes;
  std::error_code unknown;  // a pipe has no size
  if (const std::uintmax_t size = fs::file_size(on_disk(path), unknown); !unknown) {
    check_size(size);
    bytes.reserve(size);
  }
  std::string chunk(std::size_t{1} << 16U, '\0');
  while (std::feof(file) == 0) {
    bytes.append(chunk, 0, std::fread(chunk.data(), 1, chunk.size(), file));
    if (std::ferror(file) != 0) refuse("cannot read {}: {}", shown(path), last_error());
    check_size(bytes.size());
  }
  return bytes;
}

}  // namespace engine

bool same_file(const std::filesystem::path& one, const std::filesystem::path& other) {
  namespace fs = std::filesystem;
  std::error_code absent;
  if (one == other || fs::equivalent(engine::on_disk(one), engine::on_disk(other), absent))
    return true;
  const auto place = [&](const fs::path& path) {
    return fs::weakly_canonical(fs::absolute(path, absent), absent);
  };
  return !place(one).empty() && place(one) == place(other);
}

void check_writable(const std::filesystem::path& path) { const engine::Draft trial(path); }

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  engine::Draft(path).commit(bytes);
}

void save(const Model& model, const std::filesystem::path& path) {
  write_file(path, model.to_bytes());
}

Checkpointing checkpoint_file(const std::filesystem::path& path) {
  check_writable(path);
  Checkpointing checkpoint{.save = [path](std::string_view bytes) { write_file(path, bytes); }};
  if (!std::filesystem::exists(path)) return checkpoint;
  checkpoint.resume = engine::parse_file(path, [](std::string bytes) {
    if (!bytes.empty()) engine::unseal(bytes, engine::checkpoint_format);
    return bytes;
  });
  return checkpoint;
}

Model load(const std::filesystem::path& path) {
  return engine::parse_file(path, Model::from_bytes);
}

}  // namespace sobbo
