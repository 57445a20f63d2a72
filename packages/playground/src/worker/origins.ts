import { whereIs, type Program } from "#core";

const COMMENT = /^\s*(?:\/\/|;;)\s*(?:(0x[\da-f]+|\d+): )?(?:.*\bline (\d+))?/;

/**
 * For each line of generated code, the source line that it comes from. A backend puts a comment with
 * an instruction's line, or at least its address, before its code. That holds to the function's end.
 */
export function originsOf(code: string, program: Program): number[] {
  let origin = 0;
  return code.split("\n").map((text) => {
    const [, address, line] = COMMENT.exec(text) ?? [];
    if (line !== undefined) origin = Number(line);
    else if (address !== undefined) origin = whereIs(program, Number(address)).span?.line ?? 0;
    else if (!text.startsWith("   ")) origin = 0;
    return origin;
  });
}
