/** design/sandbox/main.ts and all that it imports, as one script. See sandbox-plugin.ts. */
declare module "virtual:sandbox-script" {
  const script: string;
  export default script;
}
