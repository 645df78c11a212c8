// A profile by stage. Include it before the library, which then reports each stage that it enters.
#pragma once

#include <chrono>
#include <map>
#include <string_view>
#include <utility>

/// While it lives, time goes to its stage, and not to the one around it. It serves one thread.
class Stage {
 public:
  using Clock = std::chrono::steady_clock;

  /// That of the stage "other" is what lies between the stages.
  static std::map<std::string_view, Clock::duration>& times() {
    static std::map<std::string_view, Clock::duration> all;
    return all;
  }

  explicit Stage(Clock::duration& own) : outer_(enter(&own)) {}
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage() { enter(outer_); }

 private:
  static Clock::duration* enter(Clock::duration* next) {
    static Clock::duration* current = nullptr;
    static Clock::time_point since;
    const auto now = Clock::now();
    if (current != nullptr) *current += now - since;
    since = now;
    return std::exchange(current, next);
  }

  Clock::duration* outer_;
};

#define ECCMODES_DETAIL_STAGE(name)               \
  static auto& stage_time = Stage::times()[name]; \
  const Stage stage(stage_time)
