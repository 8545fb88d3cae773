"""Prints Rust that compiles only while every public item of this checkout keeps working.

Run it in a checkout of a release: python3 tests/release/pin_items.py | rustfmt --edition 2024 > items.rs
"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

# Where the standard library exports what it defines in private modules.
EXPORTED = {"NaiveDateTime": "chrono", "Serialize": "serde", "Hash": "std::hash", "Arc": "std::sync"}
PRELUDE = ("option", "result", "vec", "string", "boxed", "marker", "convert")
TRAITS = "Clone Copy Debug Default Display Eq Error FromStr Hash Ord PartialEq PartialOrd Send Serialize Sync"


def cargo(*arguments):
    return subprocess.run(["cargo", *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def documents():
    """Rustdoc's JSON of each library, made against the test build so that nothing is compiled again."""
    metadata = json.loads(cargo("metadata", "--format-version=1"))
    built = {}
    for line in cargo("test", "--workspace", "--no-run", "--message-format=json").splitlines():
        message = json.loads(line)
        for file in message.get("filenames", []):
            if file.endswith(".rlib"):
                built[message["package_id"]] = file
    needs = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    for package in metadata["packages"]:
        library = next((target for target in package["targets"] if "lib" in target["kind"]), None)
        if library is None or package["id"] not in metadata["workspace_members"]:
            continue
        externs = [f"--extern={dep['name']}={built[dep['pkg']]}" for dep in needs[package["id"]]]
        with tempfile.TemporaryDirectory() as folder:
            command = ["rustdoc", library["src_path"], f"--crate-name={library['name']}", "--edition=2024"]
            command += ["-Zunstable-options", "--output-format=json", "-o", folder, *externs]
            command += ["-L", f"{metadata['target_directory']}/debug/deps"]
            environment = {"RUSTC_BOOTSTRAP": "1", "CARGO_PKG_VERSION": package["version"]}
            subprocess.run(command, check=True, env=os.environ | environment)
            yield library["name"], json.loads(Path(folder, library["name"] + ".json").read_text())


def kind(tagged):
    return (tagged, None) if isinstance(tagged, str) else next(iter(tagged.items()))


class Crate:
    def __init__(self, name, document):
        self.index, self.paths = document["index"], document["paths"]
        self.public = dict(self.exports(document["root"], name))
        self.owner = None

    def item(self, number):
        return self.index[str(number)]

    def exports(self, module, prefix):
        for number in self.item(module)["inner"]["module"]["items"]:
            item = self.item(number)
            what, inner = kind(item["inner"])
            if what == "module":
                yield from self.exports(number, f"{prefix}::{item['name']}")
            elif what == "use":
                yield inner["id"], f"{prefix}::{inner['name']}"
            else:
                yield number, f"{prefix}::{item['name']}"

    def path(self, path):
        name = self.public.get(path["id"])
        if name is None:
            first, *modules, last = self.paths[str(path["id"])]["path"]
            home = f"std::{modules[0]}" if first in ("core", "alloc", "std") else first
            if last == "Result" and first.startswith("dormouse"):
                alias = self.item(path["id"])["inner"]["type_alias"]["generics"]["params"][1]
                error = self.type(alias["kind"]["type"]["default"])
                return f"Result{self.arguments(path['args'])[:-1]}, {error}>"
            is_in_prelude = home.split("::")[-1] in PRELUDE
            name = last if is_in_prelude else f"{EXPORTED.get(last, home)}::{last}"
        return name + self.arguments(path["args"])

    def arguments(self, arguments):
        if not arguments:
            return ""
        what, inner = kind(arguments)
        if what == "parenthesized":
            return f"({', '.join(map(self.type, inner['inputs']))}){self.output(inner)}"
        parts = [each.get("lifetime") or self.type(each["type"]) for each in inner["args"]]
        for each in inner["constraints"]:
            parts.append(f"{each['name']} = {self.type(each['binding']['equality']['type'])}")
        return f"<{', '.join(parts)}>" if parts else ""

    def output(self, signature):
        return f" -> {self.type(signature['output'])}" if signature["output"] else ""

    def bounds(self, bounds):
        kept = [bound for bound in bounds if "use" not in bound]
        return " + ".join(bound.get("outlives") or self.path(bound["trait_bound"]["trait"]) for bound in kept)

    def type(self, tagged):
        what, inner = kind(tagged)
        if what == "borrowed_ref":
            target = self.type(inner["type"])
            target = f"({target})" if " + " in target else target
            return f"&{inner['lifetime'] or ''} {'mut ' * inner['is_mutable']}{target}"
        if what == "function_pointer":
            inputs = ", ".join(self.type(each) for _, each in inner["sig"]["inputs"])
            return f"fn({inputs}){self.output(inner['sig'])}"
        return {
            "resolved_path": lambda: self.path(inner),
            "primitive": lambda: inner,
            "generic": lambda: self.owner if inner == "Self" else inner,
            "tuple": lambda: f"({', '.join(map(self.type, inner))})",
            "slice": lambda: f"[{self.type(inner)}]",
            "array": lambda: f"[{self.type(inner['type'])}; {inner['len']}]",
            "impl_trait": lambda: f"impl {self.bounds(inner)}",
            "dyn_trait": lambda: "dyn " + " + ".join(self.path(each["trait"]) for each in inner["traits"]),
        }[what]()

    def generics(self, *lists):
        parts = []
        for parameter in (parameter for each in lists for parameter in each["params"]):
            name, (what, inner) = parameter["name"], kind(parameter["kind"])
            if what == "lifetime":
                parts.insert(0, name)
            elif what == "const":
                parts.append(f"const {name}: {self.type(inner['type'])}")
            elif not inner["is_synthetic"]:
                parts.append(f"{name}: {self.bounds(inner['bounds'])}".rstrip(": "))
        return f"<{', '.join(parts)}>" if parts else ""

    def function(self, item, path, *outer):
        """A function of the same signature that calls it. As a method, it elides the same lifetimes."""
        function = item["inner"]["function"]
        inputs = [self.type(each) for _, each in function["sig"]["inputs"]]
        generics, output = self.generics(*outer, function["generics"]), self.output(function["sig"])
        borrows_self = inputs and function["sig"]["inputs"][0][0] == "self" and inputs[0].startswith("& ")
        if borrows_self and ("& " in output or "'_" in output):
            inputs[0] = inputs[0].replace("& ", "&'s ", 1)
            output = output.replace("& ", "&'s ").replace("'_", "'s")
            generics = f"<'s, {generics[1:-1]}>"
        names = "abcdefghijkl"[: len(inputs)]
        parameters = ", ".join(f"{name}: {each}" for name, each in zip(names, inputs))
        return f"fn {item['name']}{generics}({parameters}){output} {{ {path}({', '.join(names)}) }}"

    def fields(self, item, inner):
        """The pattern of a struct or variant, and a statement for each field's type."""
        what, shape = kind(inner["kind"])
        numbers = shape["fields"] if isinstance(shape, dict) else shape or []
        fields = [self.item(number) for number in numbers if number is not None]
        is_open = "non_exhaustive" in item["attrs"] or None in numbers
        is_open |= isinstance(shape, dict) and shape["has_stripped_fields"]
        names = [f"f{field['name']}" if what == "tuple" else field["name"] for field in fields]
        listed = ", ".join(names + [".."] * is_open)
        pattern = f"({listed})" if what == "tuple" and not is_open else f" {{ {listed} }}" * bool(listed)
        types = [self.type(field["inner"]["struct_field"]) for field in fields]
        return pattern, " ".join(f"let _: {each} = {name};" for name, each in zip(names, types))

    def members(self, path, inner):
        traits = []
        for block in (self.item(number)["inner"]["impl"] for number in inner["impls"]):
            if block["trait"]:
                name = block["trait"]["path"].split("::")[-1]
                is_ours = block["trait"]["id"] in self.public or name in TRAITS.split() + ["From"]
                if is_ours and not block["blanket_impl"] and not block["is_negative"]:
                    traits.append(self.path(block["trait"]).replace("& ", "&'static "))
                elif name == "Deserialize":
                    traits.append("serde::de::DeserializeOwned")
                continue
            self.owner = self.type(block["for"])
            for member in map(self.item, block["items"]):
                called = f"{path}::{member['name']}"
                if "function" in member["inner"]:
                    yield self.function(member, called, block["generics"])
                else:
                    own = self.type(member["inner"]["assoc_const"]["type"])
                    yield f"const {member['name']}: {own} = {called};"
        if not inner["generics"]["params"]:
            yield f"fn traits() where {path}: {' + '.join(sorted(traits))} {{}}"

    def pin(self, number, path):
        item = self.item(number)
        what, inner = kind(item["inner"])
        self.owner = path
        if what == "function":
            yield self.function(item, path)
        elif what == "type_alias":
            generics = self.generics(inner["generics"])
            yield f"fn alias{generics}(value: {path}{generics}) -> {self.type(inner['type'])} {{ value }}"
        elif what == "constant":
            yield f"const VALUE: {self.type(inner['type'])} = {path};"
        elif what == "trait":
            self.owner = "Self"
            yield f"struct Own; impl {path} for Own {{"
            for member in map(self.item, inner["items"]):
                signature = member["inner"]["function"]["sig"]
                inputs = [f"{'self' if n == 'self' else '_'}: {self.type(t)}" for n, t in signature["inputs"]]
                yield f"fn {member['name']}({', '.join(inputs)}){self.output(signature)} {{ unreachable!() }}"
            yield "}"
        else:
            names = ", ".join(parameter["name"] for parameter in inner["generics"]["params"])
            head = f"{self.generics(inner['generics'])}(value: {path}{f'<{names}>' * bool(names)})"
            if what == "struct":
                pattern, types = self.fields(item, inner)
                if types:
                    yield f"fn fields{head} {{ let {path}{pattern} = value; {types} }}"
            else:
                yield f"fn variants{head} {{ match value {{"
                for variant in map(self.item, inner["variants"]):
                    pattern, types = self.fields(variant, variant["inner"]["variant"])
                    yield f"{path}::{variant['name']}{pattern} => {{ {types} }}"
                # Kinds of these two are meant to be added.
                is_open = "non_exhaustive" in item["attrs"] or path.split("::")[-1] in ("Species", "Role")
                yield "_ => {}" * is_open + "} }"
            yield from self.members(path, inner)


print("//! Every public item of the release, used with its types. Written by `pin_items.py`; never edit it.")
print("#![allow(dead_code, deprecated, non_snake_case, unreachable_patterns, clippy::all)]")
for name, document in documents():
    crate = Crate(name, document)
    for number, path in sorted(crate.public.items(), key=lambda pair: pair[1]):
        module = path.removeprefix("dormouse_").replace("::", "_")
        print(f"\nmod {module} {{", *crate.pin(number, path), "}", sep="\n")
