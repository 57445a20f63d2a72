/** A program for each trap that random programs do not meet. */
function calling(signature: string, type: string, operands: string): string {
  const out = type === "void" ? "-" : "R0";
  return `#GLOBAL_FUNCTION _${signature}; CALLX ${type} ${out} _${signature} ${operands};`;
}

export const examples = [
  calling("error(string)", "void", '~string:"no"'),
  calling("assert(bool)", "void", "~bool:false"),
  calling("input(string)", "string", '~string:"?"'),
  calling("round(float,int,int)", "float", "~float:1.5 ~int:2 ~int:7"),
  "#LABEL &f; CALL void - &f;",
].map((source) => ({ source }));
