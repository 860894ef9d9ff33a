import { expect, test } from 'vitest'
import { editedApp, retext } from '../../support/editing.ts'

const app = editedApp({ app: 'translations' })

const GERMAN = 'src/locales/de/translation.json'

test.each([
  ['an i18next key', '#title', 'Wagen', GERMAN, '"title": "Wagen"'],
  [
    'a message with a placeholder',
    '#greeting',
    'Moin 5, komm herein',
    GERMAN,
    'Moin {{name}}, komm herein',
  ],
  ['words that two languages share', '#ok', 'Gut', GERMAN, '"ok": "Gut"'],
  ['a FormattedMessage', '#message', 'Kaufen', 'src/lang/de.json', '"app.pay": "Kaufen"'],
  [
    'a formatMessage call',
    '#format',
    "Los {jetzt} <b> geht's",
    'src/lang/de.json',
    '"app.send": "Los',
  ],
  ['a next-intl namespace', '#next', 'Grüß dich, 5', 'src/messages/de.json', 'Grüß dich, {name}'],
])(
  '%s is changed in the catalog of the page’s language',
  async (_, selector, text, file, entry) => {
    const { page, reason } = await app.change(selector, retext(text))
    expect([reason, app.sandbox.git('diff', '--name-only')]).toEqual(['', file])
    expect(app.sandbox.read(file)).toContain(entry)
    await expect.poll(() => page.textContent(selector)).toBe(text)
  },
)

test.each([
  ['a key that others use', '#save', 'Ablegen', 'The key save is used in 2 places'],
  ['a fallback from another language', '#fallback', 'Später', "page's language"],
  ['a text that i18next would read as a placeholder', '#title', 'Mein {{name}}', 'placeholder'],
])('%s is left as it is', async (_, selector, text, why) => {
  const { reason, lines } = await app.change(selector, retext(text))
  expect([reason, lines]).toEqual([expect.stringContaining(why), []])
})

test('the origin of a translation has its key', async () => {
  expect((await app.originsOf('#title')).text).toMatchObject({
    filePath: GERMAN,
    key: 'cart.title',
  })
})
