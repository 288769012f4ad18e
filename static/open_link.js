// A participant's link has its secret after the #. This posts it, and takes it out of the address bar.

function openLink() {
  const secret = location.hash.slice(1);
  if (!secret) return;
  history.replaceState(null, "", location.pathname);
  const form = document.querySelector("#open-link");
  form.elements.link.value = secret;
  form.submit();
}

// A link that is opened while this page is showing changes only the part after the #, and loads nothing.
window.addEventListener("hashchange", openLink);
openLink();
