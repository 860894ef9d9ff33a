export default function Page() {
  return (
    <main>
      <h1>Report a problem with this page</h1>
      <p>
        Press the button in the corner. To read the reports, sign in at <code>/feedback</code> with
        a token from <code>npx pinloop token create --scope owner</code>.
      </p>
    </main>
  )
}
