// Keeps the filters that were left empty out of a list's address.
for (const form of document.querySelectorAll(".toolbar form")) {
  form.addEventListener("formdata", (event) => {
    const fields = /** @type {FormDataEvent} */ (event).formData;
    for (const [name, value] of [...fields]) {
      if (value === "") fields.delete(name);
    }
  });
}
