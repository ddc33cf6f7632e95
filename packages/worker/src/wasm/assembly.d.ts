/** A module compiled from packages/worker/assembly by scripts/assembly.js, in base 64. */
declare module 'assembly:*' {
  const base64: string;
  export default base64;
}
