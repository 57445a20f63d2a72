import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { addressOf, go, pageOf } from "../../state/address.ts";
import { examplesFor } from "../../state/examples.ts";
import { languagesOf } from "../../state/navigation.ts";
import { listPrograms } from "../../state/programs.ts";
import { Select } from "../../widgets/Select.tsx";
import type { PageProps } from "../page.ts";
import { Files } from "./Files.tsx";

/** The user's programs and the examples of one language, and the way to all their programs. */
export function ProgramPicker(props: PageProps): VNode {
  const { place, program, link } = props.open;
  const language = languagesOf(props.catalogue).find(({ id }) => id === program.language)!;
  const examples = useMemo(() => examplesFor(language), [language.id]);
  const groups = {
    "Your programs": listPrograms()
      .filter(({ program: other }) => other.language === language.id && other.lesson === undefined)
      .map(({ id, program: { name } }) => ({
        name,
        address: addressOf({ ...pageOf(program), program: id }),
      })),
    Examples: examples.map(({ name }) => ({
      name,
      address: addressOf({ ...pageOf(program), example: name }),
    })),
  };
  const here = link === undefined ? addressOf(place) : "";
  const isListed = Object.values(groups).some((all) => all.some(({ address }) => address === here));
  return (
    <>
      <Select label="Program" class="picker" value={isListed ? here : ""} onChange={go}>
        {!isListed && <option value="">{program.name}</option>}
        {Object.entries(groups).map(
          ([label, members]) =>
            members.length > 0 && (
              <optgroup key={label} label={label}>
                {members.map(({ name, address }) => (
                  <option key={address} value={address}>
                    {name}
                  </option>
                ))}
              </optgroup>
            ),
        )}
      </Select>
      <Files {...props} />
    </>
  );
}
