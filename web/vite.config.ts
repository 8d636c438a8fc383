import { readFileSync } from 'node:fs';
import { defineConfig, type Plugin } from 'vite';

const SERVER = `http://127.0.0.1:${process.env.PORT ?? 8000}`;
const FONTS = ['@fontsource-variable/instrument-sans', '@fontsource/instrument-serif'];

/** Vite lists the licences of the scripts that it bundles, but not those of the fonts. */
const fontLicences: Plugin = {
  name: 'font-licences',
  generateBundle() {
    const licences = FONTS.map((font) =>
      readFileSync(new URL(`../node_modules/${font}/LICENSE`, import.meta.url), 'utf8'),
    );
    this.emitFile({ type: 'asset', fileName: 'font-licences.txt', source: licences.join('\n') });
  },
};

export default defineConfig({
  plugins: [fontLicences],
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    // The Content-Security-Policy admits no inlined font.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    license: { fileName: 'licences.md' },
  },
  server: {
    // The Host header passes unchanged, so that the server sees its own origin in requests.
    proxy: { '^/(graphql|api/|auth/|media/)': { target: SERVER } },
  },
});
