// An inlined asset would need `data:` in the Content Security Policy.
export default { build: { assetsInlineLimit: 0 } };
