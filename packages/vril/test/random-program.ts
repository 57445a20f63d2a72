/**
 * Random programs in the compiler's style, with now and then what a compiler would never write:
 * a wrong type, a missing allocation, a freed cell, one register in two roles.
 */
import { Dice } from "#check/generate/dice";

const TYPES = ["int", "float", "bool", "int", "float", "string"];
const LITERALS = {
  int: ["0", "1", "2", "3", "-1", "7", "4294967296", "-9223372036854775808"],
  float: ["0.0", "-0.0", "1.5", "-2.25", "3.0", "1e300", "NaN"],
  bool: ["true", "false"],
  string: ['""', '"1"', '"2.5"', '"true"'],
};
const OPERATORS = {
  int: ["ADD", "SUB", "MUL", "ADD", "SUB", "MUL", "DIV", "REM"],
  float: ["ADD", "SUB", "MUL", "DIV", "REM"],
  bool: ["ANDM", "ORM", "EQ", "NEQ"],
  string: ["ADD"],
};

interface Variable {
  name: string;
  type: string;
  rank: number;
}

interface Routine {
  label: string;
  parameters: Variable[];
  returns: Variable | undefined;
}

export const input = {
  variables: {
    h: { type: "int", shape: [], values: [3] },
    g: { type: "float", shape: [3], values: [1, 2.5, -3] },
  },
};

export function randomProgram(seed: number): string {
  const dice = Dice.seeded(seed);
  const below = (n: number) => dice.int(0, n - 1);
  const pick = <T>(items: T[]) => items[below(items.length)]!;
  const oddness = pick([0, 0, 1, 4]);
  const odd = () => below(200) < oddness;
  const lines = TYPES.map((type) => `#GLOBAL_FUNCTION _output(${type})`);
  const library = ["_sqrt(float)", "_cos(float)", "_abs(float[]...[])", "_length(any[]...[],int)"];
  lines.push(...library.map((name) => `#GLOBAL_FUNCTION ${name}`));
  const emit = (...words: string[]) => lines.push(words.join(" "));
  const length = pick([1, 3, 3, 17, 35]);
  const routines: Routine[] = [];
  let scope: Variable[] = [];
  let names = 0;

  const register = () => `R${odd() ? below(names + 1) : names++}`;
  const literal = (type: string) => `~${type}:${pick(LITERALS[type as "int"])}`;
  const lengths = (rank: number) =>
    [`~int:${below(12) === 0 ? length + below(3) - 1 : length}`, "~int:2"].slice(0, rank);
  const fresh = (type: string, rank: number) => {
    const name = `_v${names++}`;
    emit("#LOCAL_VARIABLE", name);
    return { name, type, rank };
  };
  const declare = (type: string, rank: number) => {
    const variable = fresh(type, rank);
    if (!odd()) emit("ALLOC", type, variable.name, ...lengths(rank));
    if (below(4) > 0) emit("FILL", type, variable.name, literal(type));
    scope.push(variable);
    return variable.name;
  };
  const variable = (type: string, rank: number) => {
    const fitting = scope.filter((v) => odd() || (v.type === type && v.rank === rank));
    return fitting.length > 0 ? pick(fitting).name : declare(type, rank);
  };
  const temporary = (type: string, like: string | undefined) => {
    const name = register();
    if (like) emit("ALLOCR", type, name, like);
    else if (!odd()) emit("ALLOC", type, name);
    return name;
  };
  const element = (op: string, type: string) => {
    const rank = pick([1, 1, 2]);
    const array = variable(type, rank);
    const index = () =>
      below(12) === 0 ? variable("int", 0) : `~int:${below(Math.min(length, 2))}`;
    const indices = Array.from({ length: rank }, index);
    const name = op === "MOVELM" ? temporary(type, undefined) : register();
    emit(op, type, name, array, ...indices);
    return name;
  };
  const call = ({ label, parameters, returns }: Routine) => {
    const args = parameters.map(({ type, rank }) =>
      rank === 0 && below(3) === 0
        ? element("REFELM", type)
        : below(8) === 0
          ? expression(type, rank, 1)
          : variable(type, rank),
    );
    emit("CALL void -", label, ...args);
    if (!returns) return emit("POP void -") && "";
    const name = odd() && args.length > 0 && args[0]![0] !== "~" ? args[0]! : register();
    emit(returns.rank > 0 ? "ALLOCP" : "ALLOC", returns.type, name);
    emit("MOVPOP", returns.type, name);
    return name;
  };

  function expression(type: string, rank: number, depth: number): string {
    const choice = depth === 0 ? below(2) : below(10);
    const apply = (op: string, of: string, ...ins: string[]) => {
      const name = temporary(type, rank > 0 ? ins[0] : undefined);
      emit(op, of, name, ...ins);
      return name;
    };
    const operand = (of: string) => expression(of, rank, depth - 1);
    const callable = routines.filter(
      ({ returns }) => returns?.type === type && returns.rank === rank,
    );
    if (choice === 1 && rank === 0) return literal(type);
    if (choice === 1) {
      const [value, like] = [expression(type, 0, below(2)), variable(type, rank)];
      const name = temporary(type, like);
      emit("FILL", type, name, value);
      return name;
    }
    if (choice === 2 && rank === 0) return element("MOVELM", type);
    if (choice === 3 && callable.length > 0) return call(pick(callable)) as string;
    if (choice === 7 && (type === "float" || (type === "int" && rank === 0))) {
      const args =
        type === "int"
          ? [library[3]!, variable(pick(TYPES), 1 + below(2)), `~int:${Number(below(8) === 0)}`]
          : [library[rank > 0 ? 2 : below(3)]!, operand(type)];
      const name = below(4) === 0 ? variable(type, rank) : register();
      emit("CALLX", type, name, ...args);
      return name;
    }
    if (choice === 4) {
      const from = pick(["int", "float", "int", "float", "string"]);
      if (type === "bool")
        return apply(
          pick([...(from === "string" ? ["NEQ"] : ["LT", "GEQ"]), "EQ"]),
          from,
          operand(from),
          operand(from),
        );
      return apply("CAST", `${type}:${from}`, operand(from));
    }
    if (choice === 5 && type !== "string")
      return apply(type === "bool" ? "NOT" : "NEG", type, operand(type));
    if (choice === 6 && type === "bool") {
      const [a, label, and] = [operand(type), `&L${names++}`, below(2) === 0];
      emit(and !== odd() ? "JMPN" : "JMP", "bool -", label, a);
      const b = operand(type);
      emit("#LABEL", label);
      return apply(and ? "ANDM" : "ORM", type, a, b);
    }
    if (choice < 6) return variable(type, rank);
    return apply(pick(OPERATORS[type as "int"]), type, operand(type), operand(type));
  }

  function block(size: number, depth: number, routine?: Routine) {
    const outer = [...scope];
    for (let i = 0; i < size; i++) statement(depth, routine);
    if (!odd()) scope = outer;
  }

  function leave({ label, returns }: Routine) {
    const value = returns && !odd() ? [expression(returns.type, returns.rank, below(3))] : [];
    emit("RET void -", label, ...value);
  }

  function statement(depth: number, routine?: Routine) {
    const [type, rank] = [pick(TYPES), pick([0, 0, 1, 1, 1, 2])];
    const choice = below(depth > 0 ? 14 : 10);
    if (odd()) emit(pick(["FREE", "ALLOC"]), type, variable(type, rank));
    if (choice < 4) {
      const [value, target] = [expression(type, rank, 3), variable(type, rank)];
      if (rank > 0) emit("ALLOCR", type, target, value);
      emit("MOV", type, target, value);
    } else if (choice === 4) {
      const view = element("REFELM", type);
      emit("MOV", type, view, expression(type, 0, 2));
      if (below(3) === 0) scope.push({ name: view, type, rank: 0 });
    } else if (choice === 5) {
      const [value, target] = [expression(type, rank, 2), variable(type, rank)];
      emit(pick(OPERATORS[type as "int"]), type, target, target, value);
    } else if (choice === 6) declare(type, rank);
    else if (choice === 7 && routines.length > 0) call(pick(routines));
    else if (choice === 8 && rank === 1) {
      const array = variable(type, rank);
      emit("ALLOC", type, array, `~int:${length + 1}`);
      emit("ALLOC", type, array, `~int:${length}`);
    } else if (choice < 10) emit("CALLX void -", `_output(${type})`, expression(type, 0, 1));
    else if (choice < 12) {
      const [count, top, done] = [
        temporary("int", undefined),
        `&L${names++}`,
        temporary("bool", undefined),
      ];
      emit("#LABEL", top);
      block(1 + below(4), depth - 1, routine);
      emit("ADD int", count, count, "~int:1");
      emit("GEQ int", done, count, "~int:3");
      emit("JMPN bool -", top, done);
    } else {
      const label = `&L${names++}`;
      emit(pick(["JMP", "JMPN"]), "bool -", label, expression("bool", rank, 2));
      block(below(3), depth - 1, routine);
      if (routine && below(4) === 0) leave(routine);
      emit("#LABEL", label);
    }
  }

  if (below(3) === 0) {
    emit("#GLOBAL_VARIABLE _h; #GLOBAL_VARIABLE _g");
    scope.push({ name: "_h", type: "int", rank: 0 });
    if (length === 3) scope.push({ name: "_g", type: "float", rank: 1 });
  }
  for (let i = below(8); i > 0; i--) declare(pick(TYPES), below(3));
  for (let i = below(4); i > 0; i--) {
    const globals = [...scope];
    const some = () => fresh(pick(TYPES), pick([0, 0, 1, 1, 2]));
    const parameters = Array.from({ length: below(4) }, some);
    const routine = { label: `&f${i}`, parameters, returns: below(3) > 0 ? some() : undefined };
    emit(`JMP bool - &after${i} ~bool:true; #LABEL`, routine.label);
    for (const { name, type } of parameters.toReversed()) {
      emit(
        below(2) === 0
          ? `REFPOP ${type} ${name}`
          : `ALLOCP ${type} ${name}; MOVPOP ${type} ${name}`,
      );
    }
    scope.push(...parameters);
    const recursive = below(12) === 0;
    if (recursive) routines.push(routine);
    block(below(4), 1, routine);
    leave(routine);
    emit(`#LABEL &after${i}`);
    if (!recursive) routines.push(routine);
    scope = globals;
  }
  emit("ALLOC int R1000000; ALLOC bool R1000001; #LABEL &main");
  for (let i = 2 + below(6); i > 0; i--) statement(2);
  emit(
    "ADD int R1000000 R1000000 ~int:1; LT int R1000001 R1000000 ~int:3; JMP bool - &main R1000001",
  );
  for (const { name, type, rank } of scope) {
    if (rank === 0 || below(2) === 0) emit("CALLX void -", `_output(${type})`, name);
  }
  if (scope.length > 0) {
    const { type, name } = pick(scope);
    emit("END", type, "-", name);
  }
  return lines.join(";\n");
}
