#include "adlm/network/contacts.hpp"

namespace adlm {

Contacts::Contacts(const Schedule& schedule, std::size_t links)
    : schedule_(&schedule),
      live_(links, 1),
      contacts_(schedule.forget_after == never ? 0 : links) {}

void Contacts::update(const Shelf& shelf, Time now) {
  for (LinkId link = 0; link < contacts_.size(); ++link) {
    Contact& contact = contacts_[link];
    const Shelf::Entry& entry = shelf.entries()[link];
    if (entry.fresh)
      contact = {now, true, entry.hears_you};
    // Under `sync` one slow link holds up all the others, so time alone says nothing about them.
    else if (schedule_->mode == Mode::sync ? entry.given_up
                                           : now - contact.last_heard > schedule_->forget_after)
      contact.hears = false;
    live_[link] = contact.hears && contact.is_heard ? 1 : 0;
  }
}

}  // namespace adlm
