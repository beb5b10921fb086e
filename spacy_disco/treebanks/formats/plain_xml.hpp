// A scanner for XML that is nothing but elements, attributes and text.
//
// It is several times as quick as a full parser, and never disagrees with one: it gives up on
// whatever is malformed, and on comments, namespaces, character references and the like.

#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace plain_xml {

using Chars = std::string_view;

struct Attribute {
    Chars name;
    Chars value;  // with its entities
};

struct Element {
    Chars name;
    int parent;  // -1 for the root
    int line;    // of the end of its start tag
    size_t first_attribute, end_attribute;
};

struct Entity {
    Chars name;
    char character;
};

// The entity that the text starts with, if it is one of those that need no declaration.
inline const Entity* find_entity(Chars text) {
    static constexpr Entity entities[] = {
        {"&amp;", '&'}, {"&apos;", '\''}, {"&gt;", '>'}, {"&lt;", '<'}, {"&quot;", '"'}};
    for (const Entity& entity : entities)
        if (text.substr(0, entity.name.size()) == entity.name) return &entity;
    return nullptr;
}

inline bool has_entities(Chars value) { return value.find('&') != Chars::npos; }

inline std::string unescaped(Chars value) {
    std::string plain;
    while (!value.empty()) {
        const Entity* entity = value[0] == '&' ? find_entity(value) : nullptr;
        plain += entity ? entity->character : value[0];
        value.remove_prefix(entity ? entity->name.size() : 1);
    }
    return plain;
}

class Scanner {
  public:
    std::vector<Element> elements;  // in the order of the text
    std::vector<Attribute> attributes;

    // Whether this UTF-8, which a zero byte must follow, is one plain document.
    bool scan(const char* text, size_t size) {
        at = text, end = text + size;
        if (skip("<?xml ")) {
            for (; *at != '>'; ++at)
                if (!*at || *at == '\n') return false;
            ++at;
        }
        skip_space();
        if (!skip("<") || !start_tag()) return false;
        while (open >= 0)
            if (!content() || !skip("<") || !(skip("/") ? end_tag() : start_tag())) return false;
        skip_space();
        return at == end;
    }

  private:
    const char *at = nullptr, *end = nullptr;
    int open = -1, line = 1;

    Chars rest() const { return Chars(at, end - at); }

    bool looks_at(Chars start) const { return rest().substr(0, start.size()) == start; }

    bool skip(Chars start) { return looks_at(start) && (at += start.size()); }

    bool skip_space() {
        const char* start = at;
        for (; *at == ' ' || *at == '\t' || *at == '\n'; ++at) line += *at == '\n';
        return at > start;
    }

    static bool is_letter(char c) { return ('a' <= (c | 32) && (c | 32) <= 'z') || c == '_'; }

    Chars name() {
        const char* start = at;
        if (is_letter(*at))
            while (is_letter(*at) || ('0' <= *at && *at <= '9') || *at == '-' || *at == '.') ++at;
        return Chars(start, at - start);
    }

    // Whether the next byte may stand in a value or in text, and reads there as itself.
    bool is_plain() const {
        if ('<' < *at && *at <= '~') return true;
        if (*at == '&') return find_entity(rest());
        if (*at == '\xef')  // a byte-order mark, and two code points that XML forbids
            return !looks_at("\xef\xbb\xbf") && !looks_at("\xef\xbf\xbe") &&
                   !looks_at("\xef\xbf\xbf");
        return static_cast<unsigned char>(*at) >= ' ' && *at != '<';
    }

    bool content() {
        for (skip_space(); *at != '<'; ++at, skip_space())
            if (!is_plain() || looks_at("]]>")) return false;
        return true;
    }

    bool start_tag() {
        Element element{name(), open, 0, attributes.size(), 0};
        if (element.name.empty()) return false;
        while (skip_space() && *at != '/' && *at != '>')
            if (!attribute(element.first_attribute)) return false;
        element.line = line, element.end_attribute = attributes.size();
        elements.push_back(element);
        if (skip("/>")) return true;
        open = static_cast<int>(elements.size()) - 1;
        return skip(">");
    }

    bool end_tag() {
        if (name() != elements[open].name) return false;
        open = elements[open].parent;
        return skip(">");
    }

    bool attribute(size_t first_of_element) {
        Chars key = name();
        auto is_same = [key](const Attribute& other) {
            return other.name[0] == key[0] && other.name == key;
        };
        if (key.empty() || key == "xmlns" || !skip("=\"") ||
            std::any_of(attributes.begin() + first_of_element, attributes.end(), is_same))
            return false;
        const char* start = at;
        for (; *at != '"'; ++at)
            if (!is_plain()) return false;
        attributes.push_back({key, Chars(start, at - start)});
        return skip("\"");
    }
};

// The bytes of a small file. A pipe is left alone, as it can be read only once.
inline bool read_file(const std::string& name, size_t max_size, std::string& text) {
    std::filesystem::path path = std::filesystem::u8path(name);
    std::error_code error;
    auto size = std::filesystem::file_size(path, error);
    if (error || size > max_size) return false;
    text.resize(size);
    return bool(std::ifstream(path, std::ios::binary).read(text.data(), size));
}

}  // namespace plain_xml
